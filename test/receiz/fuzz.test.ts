import fc from 'fast-check';
import { expect, test } from 'vitest';
import { seeded } from '../support/property.ts';
import * as make from '../support/receiz-carriers.ts';
import { COLOUR_PROFILE, jpeg, sealJpeg, segment } from '../support/receiz-jpeg.ts';
import { signBundle } from '../support/receiz.ts';
import { root, verdictAlone } from './check.ts';
import { mutations } from './mutations.ts';

const verdictOn = (data: string | Uint8Array) => verdictAlone({ path: 'file', data });
const photo = jpeg(segment(0xfe, 'A comment'), COLOUR_PROFILE);

// Each file starts with so many signed bytes.
const FILES = [
  ['trailer', make.sealTrailer(root, 'Order 42'), 8],
  ['PNG', make.sealPng(root), make.PNG.length - 12],
  ['PDF', make.sealPdf(root), make.plainPdf().length],
  ['SVG', make.sealSvg(root), make.SVG.indexOf('</svg>')],
  ['JSON', make.sealJson(root, '{"total": 1200}'), 15],
  ['HEIC', make.sealHeic(root), make.HEIC.length],
  ['JPEG', sealJpeg(root, photo), photo.length],
] as const;

test.each(FILES)('no change to the signed bytes of a %s stays VERIFIED', async (_, file, signedBytes) => {
  expect(await verdictOn(file)).toBe('VERIFIED');
  const property = fc.asyncProperty(
    mutations(file, signedBytes),
    async (data) => (await verdictOn(data)) !== 'VERIFIED',
  );
  await fc.assert(property, seeded(15));
});

test.each([...FILES, ['envelope', make.sealEnvelope(root, 'Order 42'), 0] as const])(
  'no change to a %s breaks the engine',
  async (_, file) => {
    await fc.assert(
      fc.asyncProperty(mutations(file), async (data) => void (await verdictOn(data))),
      seeded(20),
    );
  },
);

const anyJson = fc.jsonValue({ maxDepth: 2 });
const bundle = signBundle(root, 'Order 42');

test('no other value in a signed field stays VERIFIED', async () => {
  const { signatureV4 } = bundle;
  const changed = <T extends object>(members: T) =>
    fc
      .tuple(fc.constantFrom(...Object.entries(members)), anyJson)
      .filter(([[, old], value]) => old !== value)
      .map(([[name], value]) => ({ ...members, [name]: value }));
  const inCertificate = changed(signatureV4.cert).map((cert) => ({ ...bundle, signatureV4: { ...signatureV4, cert } }));
  const property = fc.asyncProperty(
    fc.oneof(changed(bundle), inCertificate),
    async (forged) => (await verdictOn(`Order 42${make.trailerOf(forged)}`)) !== 'VERIFIED',
  );
  await fc.assert(property, seeded(50));
});

test('no validly signed optional member breaks the engine', async () => {
  const name = fc.constantFrom(
    'artifactBasis',
    'nativeCapture',
    'nativeRecordSeal',
    'pbiAuthorshipHistory',
    'wireproof',
    'createdAtMs',
  );
  const property = fc.asyncProperty(name, anyJson, async (member, value) => {
    await verdictOn(make.sealTrailer(root, 'Order 42', { signed: { [member]: value } }));
  });
  await fc.assert(property, seeded(30));
});

test('a large envelope is VERIFIED only while a JSON reader finds the signed content in it', async () => {
  const content = Buffer.alloc(400_000, 'signed');
  const envelope = make.sealEnvelope(root, content);
  const nearStart = mutations(envelope, envelope.indexOf('originalBase64') + 30);
  const property = fc.asyncProperty(fc.oneof(nearStart, mutations(envelope)), async (data) => {
    if ((await verdictOn(data)) !== 'VERIFIED') return true;
    return Buffer.from(JSON.parse(data.toString()).originalBase64, 'base64').equals(content);
  });
  await fc.assert(property, seeded(20));
});
