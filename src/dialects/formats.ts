/** What the other services fall back on where a client has not asked for WebP or AVIF, since every browser shows these. */
export const UNIVERSAL_FORMATS: readonly string[] = ['jpeg', 'png', 'gif'];
