// A carrier is the way in which a file type holds a seal: a PNG chunk, a PDF update, a trailer and so on.
import { MalformedError, asMalformed } from '../../../errors.ts';
import type { EvidenceFile } from '../../../intake/file.ts';
import { type CarrierKind, mentionsEnvelopeKind, readEnd } from '../sniff.ts';
import type { Carrier } from './carrier.ts';
import { readEnvelope } from './envelope.ts';
import { readHeic } from './heic.ts';
import { readJson } from './json.ts';
import { readPdf } from './pdf.ts';
import { readPng } from './png.ts';
import { readSvg } from './svg.ts';
import { readTrailer } from './trailer.ts';

type Reader = (file: EvidenceFile) => Promise<Carrier | undefined>;

const lastTrailer: Reader = (file) => readTrailer(file, 'allow');

const READERS: Record<CarrierKind, Reader[]> = {
  PNG: [readPng],
  PDF: [readPdf],
  HEIC: [readHeic],
  SVG: [readSvg, lastTrailer],
  JSON: [readJson, lastTrailer],
  trailer: [readTrailer],
};

/** Returns the first seal that can be read. If seals were found but none is readable, throws the first error. */
export async function readCarrier(file: EvidenceFile, kind: CarrierKind): Promise<Carrier | undefined> {
  const maybeEnvelope = mentionsEnvelopeKind(file, await file.memo(readEnd));
  let problem: MalformedError | undefined;
  for (const read of [...(maybeEnvelope ? [readEnvelope] : []), ...READERS[kind]]) {
    const carrier = await read(file).catch(asMalformed);
    if (carrier instanceof MalformedError) problem ??= carrier;
    else if (carrier) return carrier;
  }
  if (problem) throw problem;
  return undefined;
}
