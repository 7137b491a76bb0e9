import { utf8 } from '../encoding/bytes.ts';
import { blobSource } from './blob.ts';
import { type ByteSource, bytesSource } from './source.ts';

/** One file for `verify`: a browser `File`, content with a path, or a source of your own. */
export type Input = File | { path: string; data: Uint8Array | Blob | string } | ByteSource;

export function toSource(input: Input): ByteSource {
  if (input instanceof Blob) return blobSource(input.webkitRelativePath || input.name, input);
  if ('stream' in input) return input;
  const { path, data } = input;
  if (data instanceof Blob) return blobSource(path, data);
  return bytesSource(path, typeof data === 'string' ? utf8(data) : data);
}
