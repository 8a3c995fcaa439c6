import ipaddr from 'ipaddr.js';
import type { Resolved } from '../options/parameter.ts';
import { boolean, choice, custom, text } from '../options/value.ts';
import type { Variables } from '../options/variable.ts';
import { bareHost } from '../sources/allowed-hosts.ts';
import { amazonUrl } from '../sources/s3/address.ts';
import type { S3Settings } from '../sources/s3/client.ts';
import { webAddress } from './values.ts';

export const region = custom('the name of a region', 'eu-west-1', (typed) =>
  /^[\w-]+$/.test(typed) ? typed : undefined,
);

/** Where ECS, and EKS Pod Identity, give out credentials. */
const ECS_HOST = '169.254.170.2';
const EKS_HOSTS = ['169.254.170.23', 'fd00:ec2::23'];

/** As in Amazon's SDKs, a token may be sent without TLS only to this machine or to the platform's own addresses. */
const credentialsAddress = custom(
  'an https URL, or an http one on loopback, ECS or EKS',
  'http://localhost/credentials',
  (typed) => {
    const url = webAddress.parse(typed);
    const host = url ? bareHost(url) : '';
    const isLocal =
      ['localhost', ECS_HOST, ...EKS_HOSTS].includes(host) ||
      (ipaddr.isValid(host) && ipaddr.process(host).range() === 'loopback');
    return isLocal || url?.protocol === 'https:' ? url : undefined;
  },
);

const endpoint = { value: webAddress, secret: true };

export const S3_VARIABLES = {
  AWS_REGION: { summary: "The bucket's region.", value: region },
  AWS_DEFAULT_REGION: { summary: 'Used when `AWS_REGION` is not set.', value: region, default: 'us-east-1' },
  AWS_ENDPOINT_URL_S3: { summary: "An S3-compatible store. Default: Amazon's.", ...endpoint },
  AWS_ENDPOINT_URL_STS: {
    summary: "Where a web identity gets its credentials. Default: Amazon's, in the region.",
    ...endpoint,
  },
  AWS_ENDPOINT_URL: { summary: 'Used for either of those that is not set.', ...endpoint },
  TRUESIZE_S3_ADDRESSING: {
    summary:
      "Whether the bucket's name goes in the path or in the host name. Default: `virtual` for Amazon, `path` for other stores.",
    value: choice(['path', 'virtual']),
  },
  AWS_ACCESS_KEY_ID: {
    summary: 'A fixed key, which comes before all other credentials.',
    value: text('a key'),
    secret: true,
  },
  AWS_SECRET_ACCESS_KEY: { summary: 'The secret of that key.', value: text('a key'), secret: true },
  AWS_SESSION_TOKEN: {
    summary: 'The token of that key, if it is a temporary one.',
    value: text('a token'),
    secret: true,
  },
  AWS_WEB_IDENTITY_TOKEN_FILE: {
    summary: "A web identity's token, as EKS gives one to a service account.",
    value: text('a path'),
  },
  AWS_ROLE_ARN: { summary: 'The role that the web identity takes.', value: text('an ARN') },
  AWS_ROLE_SESSION_NAME: { summary: 'The name of its sessions.', value: text('a name'), default: 'truesize' },
  AWS_CONTAINER_CREDENTIALS_RELATIVE_URI: {
    summary: "The path of a task's credentials, which ECS sets.",
    value: custom('a path', '/v2/credentials/id', (typed) =>
      typed.startsWith('/') ? webAddress.parse(`http://${ECS_HOST}${typed}`) : undefined,
    ),
    secret: true,
  },
  AWS_CONTAINER_CREDENTIALS_FULL_URI: {
    summary: "The address of a container's credentials, which EKS Pod Identity sets.",
    value: credentialsAddress,
    secret: true,
  },
  AWS_CONTAINER_AUTHORIZATION_TOKEN_FILE: {
    summary: 'Holds the `Authorization` header for that address.',
    value: text('a path'),
  },
  AWS_CONTAINER_AUTHORIZATION_TOKEN: {
    summary: 'That header, where there is no such file.',
    value: text('a token'),
    secret: true,
  },
  TRUESIZE_S3_INSTANCE_METADATA: {
    summary:
      "Takes an EC2 instance's role where there are no other credentials. Otherwise requests are then anonymous.",
    value: boolean,
    default: 'false',
  },
  AWS_EC2_METADATA_SERVICE_ENDPOINT: {
    summary: 'Where that role is asked for.',
    value: webAddress,
    default: 'http://169.254.169.254',
  },
} satisfies Variables;

type S3Config = Resolved<typeof S3_VARIABLES>;

/** Looks for credentials in the same order as Amazon's SDKs. */
function credentialsOf(config: S3Config, region: string): S3Settings['credentials'] {
  const { AWS_ACCESS_KEY_ID: accessKeyId, AWS_SECRET_ACCESS_KEY: secretAccessKey } = config;
  if (accessKeyId && secretAccessKey)
    return { accessKeyId, secretAccessKey, sessionToken: config.AWS_SESSION_TOKEN };
  const {
    AWS_WEB_IDENTITY_TOKEN_FILE: tokenFile,
    AWS_ROLE_ARN: role,
    AWS_ROLE_SESSION_NAME: session,
  } = config;
  if (tokenFile && role) {
    const url = config.AWS_ENDPOINT_URL_STS ?? config.AWS_ENDPOINT_URL ?? amazonUrl('sts', region);
    return { kind: 'web identity', url, tokenFile, role, session };
  }
  const url = config.AWS_CONTAINER_CREDENTIALS_RELATIVE_URI ?? config.AWS_CONTAINER_CREDENTIALS_FULL_URI;
  const { AWS_CONTAINER_AUTHORIZATION_TOKEN_FILE: file, AWS_CONTAINER_AUTHORIZATION_TOKEN: token } = config;
  if (url) return { kind: 'container', url, tokenFile: file, token };
  if (!config.TRUESIZE_S3_INSTANCE_METADATA) return undefined;
  return { kind: 'instance metadata', url: config.AWS_EC2_METADATA_SERVICE_ENDPOINT };
}

export function s3SettingsOf(config: S3Config): Omit<S3Settings, 'timeoutMs'> {
  const region = config.AWS_REGION ?? config.AWS_DEFAULT_REGION;
  return {
    region,
    endpoint: config.AWS_ENDPOINT_URL_S3 ?? config.AWS_ENDPOINT_URL,
    addressing: config.TRUESIZE_S3_ADDRESSING,
    credentials: credentialsOf(config, region),
  };
}
