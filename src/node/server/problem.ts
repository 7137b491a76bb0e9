// Errors as problem documents (RFC 9457).
import { STATUS_CODES } from 'node:http';
import { toSafeJson } from '../../engine/encoding/inert.ts';

export const STATUSES = {
  'bad-request': 400,
  'foreign-host': 403,
  'foreign-origin': 403,
  'not-found': 404,
  'wrong-method': 405,
  'slow-upload': 408,
  'too-large': 413,
  'encoded-body': 415,
  'bad-expectation': 417,
  limit: 422,
  'large-headers': 431,
  internal: 500,
  busy: 503,
  'time-limit': 503,
};

export type ProblemCode = keyof typeof STATUSES;

export const PROBLEM_TYPE = 'application/problem+json';

export class Problem extends Error {
  readonly code: ProblemCode;
  readonly status: number;
  readonly title: string;
  readonly headers: Record<string, string>;

  constructor(code: ProblemCode, detail: string, headers: Record<string, string> = {}) {
    super(detail);
    this.code = code;
    this.status = STATUSES[code];
    this.title = STATUS_CODES[this.status] ?? '';
    this.headers = headers;
  }

  /** With the type `about:blank` the title is the status phrase (4.2.1), so `code` tells problems apart. */
  get document(): string {
    const { title, status, message: detail, code } = this;
    return toSafeJson({ type: 'about:blank', title, status, detail, code });
  }
}
