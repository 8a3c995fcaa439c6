export const ref = (kind: string, name: string) => ({ $ref: `#/components/${kind}/${name}` });

export const BINARY = { type: 'string', format: 'binary' };

export const header = (description: string, type = 'string') => ({ description, schema: { type } });
