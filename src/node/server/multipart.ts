// Parses multipart/form-data (RFC 7578) into ranges of a body on disk. Unlike most form parsers it refuses a part that
// it cannot read, because a silently skipped file could be the one that was changed.
import { unescape } from 'node:querystring';
import { decodeText } from '../../engine/encoding/text.ts';
import { count, quote } from '../../engine/encoding/wording.ts';
import { type ByteSource, collect } from '../../engine/intake/source.ts';
import { Problem } from './problem.ts';

const MAX_PARTS = 100_000;
const MAX_HEADER_BYTES = 16 * 1024;
/** `; name=token` or `; name="quoted text"`. */
const PARAMETER = /;\s*([^\s;=]+)\s*=\s*(?:"((?:[^"\\]|\\.)*)"|([^\s;"]*))\s*/gy;

export interface UploadedFile extends ByteSource {
  /**
   * The name without decoding. Browsers and curl send `"` as `%22` but do not escape `%`, so this may be the real name.
   */
  literalPath: string;
}

/** The boundary in a multipart Content-Type. Undefined for any other type of body. */
export function boundaryOf(contentType: string): string | undefined {
  if (!/^multipart\//i.test(contentType)) return undefined;
  const boundary = parametersOf(contentType).get('boundary');
  if (/^multipart\/form-data\s*;/i.test(contentType) && boundary && /^[ -~]{1,200}$/.test(boundary)) return boundary;
  throw new Problem('bad-request', 'A multipart body must be multipart/form-data, with a boundary.');
}

/** Each file, with its `filename` as its path in the drop. That name never reaches the file system. */
export async function filesIn(body: ByteSource, boundary: string): Promise<UploadedFile[]> {
  const delimiter = Buffer.from(`\r\n--${boundary}`);
  const places = await findAll(body, delimiter);
  const files: UploadedFile[] = [];
  for (const [index, place] of places.entries()) {
    const [start, next] = [place + delimiter.length, places[index + 1]];
    const head = Buffer.from(await collect(body.stream(start, Math.min(next ?? body.size, start + MAX_HEADER_BYTES))));
    if (head.toString('latin1', 0, 2) === '--') {
      if (next === undefined) return files;
      throw malformed('it goes on after its closing boundary');
    }
    if (next === undefined) break;
    const length = head.indexOf('\r\n\r\n');
    if (length < 0) throw malformed('a part’s headers have no end');
    const from = start + length + 4;
    const { path, literalPath } = pathsOf(decodeText(head.subarray(0, length)));
    // A form's file input with nothing chosen.
    if (path === '' && from === next) continue;
    if (path === '') throw malformed('a file has no name');
    files.push({ path, literalPath, size: next - from, stream: (first, end) => body.stream(from + first, from + end) });
  }
  throw malformed('it lacks its closing boundary, as if it was cut off');
}

async function findAll(body: ByteSource, delimiter: Buffer): Promise<number[]> {
  const places: number[] = [];
  // The first delimiter needs no line break before it (RFC 2046, 5.1.1).
  let rest = Buffer.from('\r\n');
  let offset = -rest.length;
  for await (const chunk of body.stream(0, body.size)) {
    const bytes = Buffer.concat([rest, chunk]);
    let end = 0;
    for (let at = bytes.indexOf(delimiter); at >= 0; at = bytes.indexOf(delimiter, end)) {
      places.push(offset + at);
      end = at + delimiter.length;
    }
    if (places.length > MAX_PARTS + 1) {
      throw new Problem(
        'limit',
        `The request is past the limit of ${count(MAX_PARTS, 'file')}. Send them as an archive.`,
      );
    }
    const kept = Math.max(end, bytes.length - delimiter.length + 1);
    rest = bytes.subarray(kept);
    offset += kept;
  }
  return places;
}

function pathsOf(head: string): Pick<UploadedFile, 'path' | 'literalPath'> {
  const [padding = '', ...lines] = head.split('\r\n');
  if (padding.trim()) throw malformed('its boundary occurs inside a file');
  const values = (name: string): string[] =>
    lines.filter((line) => line.toLowerCase().startsWith(`${name}:`)).map((line) => line.slice(name.length + 1).trim());
  if (values('content-transfer-encoding').some((value) => !/^(?:binary|[78]bit)$/i.test(value))) {
    throw malformed('a part has a Content-Transfer-Encoding, where its bytes must be sent as they are');
  }
  const [disposition, second] = values('content-disposition');
  if (disposition === undefined || second !== undefined) throw malformed('a part needs one Content-Disposition');

  const parameters = parametersOf(disposition);
  const extended = /^utf-8'[^']*'(.*)$/i.exec(parameters.get('filename*') ?? '')?.[1];
  if (extended) return { path: unescape(extended), literalPath: unescape(extended) };
  const literalPath = parameters.get('filename');
  // Only `"`, LF and CR are percent-escaped in a `filename`.
  if (literalPath !== undefined)
    return { path: literalPath.replace(/%(?:22|0A|0D)/g, decodeURIComponent), literalPath };
  throw malformed(`its field ${quote(parameters.get('name') ?? '')} is not a file. Give each part a filename`);
}

function parametersOf(header: string): Map<string, string> {
  const text = header.replace(/^[^;]*/, '').replace(/;$/, '');
  const matches = [...text.matchAll(PARAMETER)];
  if (matches.map(([whole]) => whole).join('') !== text) throw malformed(`the header ${quote(header)} is broken`);
  return new Map(
    matches.map(([, name = '', quoted, token = '']) => [
      name.toLowerCase(),
      quoted?.replace(/\\(["\\])/g, '$1') ?? token,
    ]),
  );
}

function malformed(reason: string): Problem {
  return new Problem('bad-request', `The multipart body cannot be read: ${reason}.`);
}
