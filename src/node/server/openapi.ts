// The description of the HTTP API, in OpenAPI 3.1.
import resultSchema from '../../../docs/result.schema.json' with { type: 'json' };
import { groupBy } from '../../engine/collections.ts';
import { VERSION } from '../../engine/version.ts';
import { PROBLEM_TYPE, STATUSES } from './problem.ts';
import { VERIFY_PATH } from './verify-route.ts';

export const HEALTH_PATH = '/health';
export const OPENAPI_PATH = '/openapi.json';

const BINARY = { type: 'string', contentMediaType: 'application/octet-stream' };

const PARAMETERS = {
  name: ['The name of a raw body in the result.', { type: 'string', minLength: 1, default: 'upload' }],
  strict: ['DENIED unless the content was checked and every file is covered.', { type: 'boolean', default: false }],
  at: ['Check as of this time, in ISO 8601. The default is now.', { type: 'string', examples: ['2026-01-31'] }],
  aad: ['External data that a COSE signature covers, in hex.', { type: 'string', pattern: '^([0-9A-Fa-f]{2})*$' }],
} as const;

function json(description: string, schema: object): object {
  return { description, content: { 'application/json': { schema } } };
}

/** One response for each status, with the codes that it may carry. */
function problems(): Record<string, object> {
  const byStatus = groupBy(Object.entries(STATUSES), ([, status]) => status);
  return Object.fromEntries(
    [...byStatus].map(([status, entries]) => {
      const codes = entries.map(([code]) => code);
      const schema = { $ref: '#/components/schemas/Problem', properties: { code: { enum: codes } } };
      return [status, { description: `No verdict: ${codes.join(' or ')}.`, content: { [PROBLEM_TYPE]: { schema } } }];
    }),
  );
}

export function describeApi(): object {
  const { $defs, ...result } = resultSchema;
  const schemas = {
    Result: result,
    ...$defs,
    Problem: {
      description: 'A problem document (RFC 9457). Match on `code`.',
      type: 'object',
      required: ['type', 'title', 'status', 'detail', 'code'],
      properties: {
        type: { type: 'string' },
        title: { type: 'string' },
        status: { type: 'integer' },
        detail: { type: 'string' },
        code: { type: 'string' },
      },
    },
  };
  const health = {
    type: 'object',
    required: ['status', 'version'],
    properties: { status: { const: 'ok' }, version: { type: 'string' } },
  };
  return {
    openapi: '3.1.0',
    info: {
      title: 'Sealcheck',
      version: VERSION,
      description: 'Verifies provenance evidence under the keys and the policy with which the server was started.',
    },
    paths: {
      [VERIFY_PATH]: {
        post: {
          operationId: 'verify',
          summary: 'Check files as one drop',
          parameters: Object.entries(PARAMETERS).map(([name, [description, schema]]) => ({
            name,
            in: 'query',
            description,
            schema,
          })),
          requestBody: {
            required: true,
            description:
              'One file or archive as the raw body, or several files as parts, each with its path as its filename.',
            content: {
              'application/octet-stream': { schema: BINARY },
              'multipart/form-data': {
                schema: { type: 'object', properties: { file: { type: 'array', items: BINARY } } },
              },
            },
          },
          responses: {
            200: json('The result, whatever its verdict. A gate must read `verdict`.', {
              $ref: '#/components/schemas/Result',
            }),
            ...problems(),
          },
        },
      },
      [HEALTH_PATH]: {
        get: {
          operationId: 'health',
          summary: 'Whether the server answers',
          responses: { 200: json('It does.', health) },
        },
      },
      [OPENAPI_PATH]: {
        get: {
          operationId: 'describe',
          summary: 'This description',
          responses: { 200: json('OpenAPI 3.1.', { type: 'object' }) },
        },
      },
    },
    components: {
      schemas: JSON.parse(JSON.stringify(schemas).replaceAll('#/$defs/', '#/components/schemas/')) as object,
    },
  };
}
