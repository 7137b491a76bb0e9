import { hasMagic, latin1, toHex, viewOf } from '../../../encoding/bytes.ts';
import { jcs } from '../../../encoding/jcs.ts';
import { decodeUtf8 } from '../../../encoding/text.ts';
import { MalformedError } from '../../../errors.ts';
import type { EvidenceFile } from '../../../intake/file.ts';
import { HEIC_LABEL } from '../marks.ts';
import { unsignedActiveText } from './active-text.ts';
import { scanAndHash } from './basis.ts';
import { type Carrier, TWO_SEALS } from './carrier.ts';
import { parseBundle } from './token.ts';
import { readTrailer } from './trailer.ts';
import { recordWalker } from './walk.ts';

const PROOF_UUID = 'c06119bd6b98551fad306d23edcb79d0';
const UUID_BYTES = 16;
const LONG_HEADER_BYTES = 16;

interface ProofBox {
  start: number;
  /** Where the bytes after the UUID start. */
  body: number;
  end: number;
}

interface BoxFinder {
  see: (piece: Uint8Array) => void;
  proofs: ProofBox[];
  /** Whether there is exactly one `ftyp`, a `meta` and an `mdat`, and the top-level boxes fill the file exactly. */
  isComplete: () => boolean;
}

export async function readHeic(file: EvidenceFile): Promise<Carrier | undefined> {
  const { see, proofs, isComplete } = boxFinder(file.size);
  const basisWithout = await scanAndHash(file, (piece) => {
    see(piece);
    return proofs.slice(0, 1).map(({ start, end }) => [start, end]);
  });
  const [proof, second] = proofs;
  if (!isComplete()) {
    const carrier = await readTrailer(file);
    if (!carrier && proof) throw new MalformedError('the picture around it is cut off or has been added to');
    return carrier;
  }
  if (!proof) return undefined;
  if (second) throw new MalformedError(TWO_SEALS);
  if (proof.end !== file.size) throw new MalformedError('more content follows it, where it must end the file');

  const body = await file.read(proof.body, proof.end);
  const jsonStart = HEIC_LABEL.length + 4;
  const json = body.subarray(jsonStart);
  if (!hasMagic(body, HEIC_LABEL) || json.length === 0 || viewOf(body).getUint32(HEIC_LABEL.length) !== json.length) {
    throw new MalformedError('its box is damaged');
  }
  const bundle = parseBundle(json);
  const text = decodeUtf8(json);
  if (text !== jcs(bundle)) throw new MalformedError('its JSON is not in canonical form');
  return {
    kind: 'HEIC',
    bundle,
    basis: basisWithout([[proof.start, proof.end]]),
    outside: unsignedActiveText(file, text, bundle),
  };
}

function boxFinder(fileSize: number): BoxFinder {
  const proofs: ProofBox[] = [];
  const counts = { ftyp: 0, meta: 0, mdat: 0 };
  let end = 0;
  const see = recordWalker(fileSize, 0, LONG_HEADER_BYTES + UUID_BYTES, (header, start) => {
    const view = viewOf(header);
    const long = header.length >= LONG_HEADER_BYTES && view.getUint32(0) === 1;
    const headerBytes = long ? LONG_HEADER_BYTES : 8;
    if (header.length < headerBytes) return undefined;
    const size = long ? Number(view.getBigUint64(8)) : view.getUint32(0);
    if (size < headerBytes) return undefined;
    end = start + size;
    const type = latin1(header.subarray(4, 8));
    const body = headerBytes + UUID_BYTES;
    if (type === 'ftyp' || type === 'meta' || type === 'mdat') counts[type]++;
    if (type === 'uuid' && size >= body && toHex(header.subarray(headerBytes, body)) === PROOF_UUID) {
      proofs.push({ start, body: start + body, end });
    }
    return end;
  });
  return { see, proofs, isComplete: () => end === fileSize && counts.ftyp === 1 && counts.meta > 0 && counts.mdat > 0 };
}
