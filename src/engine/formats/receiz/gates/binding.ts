import { hasMagic, toHex } from '../../../encoding/bytes.ts';
import { joinWords } from '../../../encoding/wording.ts';
import { MalformedError, asMalformed } from '../../../errors.ts';
import type { EvidenceFile } from '../../../intake/file.ts';
import type { Chunks } from '../../../platform.ts';
import { fail, pass, unverified } from '../../../report/checks.ts';
import type { Check, Omission } from '../../../report/result.ts';
import { otherTypeOf } from '../carriers/active-text.ts';
import type { Carrier } from '../carriers/carrier.ts';
import { repairedText } from '../carriers/text.ts';
import { Normaliser, PROFILES } from '../jpeg/normalise.ts';
import { hexOf, membersOf } from '../values.ts';
import { NEWER_FORM } from './fields.ts';

export interface Binding {
  checks: Check[];
  expected?: string;
  actual?: string;
  /** The parts of this file that the hash does not cover. */
  unsigned?: Omission[];
  /** True if the iOS camera roll has rewritten the file since it was sealed. */
  rewritten?: boolean;
}

type BasisHash = Pick<Binding, 'unsigned' | 'rewritten'> & { actual: string };

const ASK_AGAIN = {
  text: 'Do not rely on it. Ask for the original, sent so that nothing converts or saves it again: in a ZIP, say.',
};
const NOT_UTF8: Omission = {
  code: 'receiz.not-utf8',
  message: 'Some bytes of the file are not UTF-8 text. The seal covers their places, but not their values.',
};

/** Compares the basis's hash with the one in the bundle. Throws a `MalformedError` if the basis cannot be read. */
export async function checkBinding(file: EvidenceFile, carrier: Carrier): Promise<Binding> {
  const { bundle, basis, label, outside, doubt } = carrier;
  const expected = hexOf(bundle.artifactSha256Basis);
  if (!expected) return { checks: [fail('receiz.binding', 'The seal does not state the hash of any content.')] };
  const hashed = bundle.artifactBasis ? await hashJpegBasis(carrier) : await hashBasis(carrier, expected);
  if ('code' in hashed) return { checks: [hashed], expected };

  const checks = [
    hashed.actual === expected
      ? pass('receiz.binding', 'The content has the hash that the seal states.')
      : fail('receiz.binding', 'The content is not what was sealed: it has been changed since.', ASK_AGAIN),
  ];
  if (outside) checks.push(fail('receiz.outside', outside, ASK_AGAIN));
  if (doubt) checks.push(doubt);
  // Among files sealed with a trailer, only a JPEG has parts that the hash does not cover.
  if (carrier.kind === 'trailer' && hashed.unsigned?.length) checks.push(...checkJpegType(file));
  if (label && label.sha256 !== (await basis.sha256Hex())) {
    checks.push(fail('receiz.envelope-hash', 'The envelope states another hash than that of its content.'));
  }
  return { checks, expected, ...hashed };
}

/** Whether the basis has the hash that the seal states. */
export function isBound({ actual, expected }: Binding): boolean {
  return actual !== undefined && actual === expected;
}

async function hashBasis({ kind, basis }: Carrier, expected: string): Promise<BasisHash> {
  const actual = await basis.sha256Hex();
  const isText = kind === 'SVG' || kind === 'JSON';
  if (actual === expected || !isText || (await hashThrough(basis, repairedText)) !== expected) return { actual };
  return { actual: expected, unsigned: [NOT_UTF8] };
}

async function hashJpegBasis({ bundle, basis }: Carrier): Promise<BasisHash | Check> {
  const { algorithm, normalization } = membersOf(bundle.artifactBasis);
  const profile = algorithm === 'sha256' ? PROFILES.get(normalization) : undefined;
  if (!profile) {
    return unverified('receiz.profile', 'The content was hashed in a way that Sealcheck does not know.', NEWER_FORM);
  }
  if (!hasMagic(await basis.read(0, 3), '\xff\xd8\xff')) {
    return fail('receiz.jpeg', 'The seal was made for a JPEG, but the content is not one.', ASK_AGAIN);
  }
  const normaliser = new Normaliser(profile);
  const actual = await hashThrough(basis, (chunks) => normaliser.normalise(chunks)).catch(asMalformed);
  if (actual instanceof MalformedError) {
    return fail('receiz.jpeg', `The sealed JPEG cannot be read: ${actual.message}.`, ASK_AGAIN);
  }
  const { leftOut, undidCameraRoll } = normaliser;
  const message = `Receiz leaves parts of a JPEG unsigned. In this one: ${joinWords([...leftOut])}.`;
  const unsigned: Omission[] = leftOut.size > 0 ? [{ code: 'receiz.jpeg-metadata', message }] : [];
  return { actual, unsigned, rewritten: undidCameraRoll };
}

/**
 * Flags a JPEG that could be opened as another file type. Its unsigned metadata is not searched for active text,
 * because genuine XMP is markup too and cannot be told from injected markup.
 */
function checkJpegType(file: EvidenceFile): Check[] {
  const type = otherTypeOf(file);
  if (!type) return [];
  const message = `This JPEG could be opened as ${type}, and its unsigned metadata would then pass for its content.`;
  return [
    unverified('receiz.other-type', message, {
      text: 'Open it only as a picture. If its name does not end in .jpg, rename it and check it again.',
    }),
  ];
}

async function hashThrough(basis: EvidenceFile, rewrite: (chunks: Chunks) => Chunks): Promise<string> {
  return toHex(await basis.platform.digest('SHA-256', { size: basis.size, stream: () => rewrite(basis.stream()) }));
}
