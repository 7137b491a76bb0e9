import fc from 'fast-check';
import { expect, test } from 'vitest';
import { apply } from '../../src/engine/formats/receiz/jpeg/tiff.ts';
import { PROFILES } from '../../src/engine/formats/receiz/jpeg/normalise.ts';
import { undoCameraRoll } from '../../src/engine/formats/receiz/jpeg/camera-roll.ts';
import { seeded } from '../support/property.ts';
import * as make from '../support/receiz-carriers.ts';
import {
  COLOUR_PROFILE,
  PHOTOSHOP,
  type Tag,
  exif,
  jpeg,
  makerNote,
  sealJpeg,
  segment,
} from '../support/receiz-jpeg.ts';
import { signBundle } from '../support/receiz.ts';
import { root, verdictAlone } from './check.ts';

/** A byte changed, inserted or removed before `end`, or the file cut off there. */
function mutations(content: string | Uint8Array, end = Buffer.byteLength(content)) {
  const bytes = Buffer.from(content);
  const place = fc.noBias(fc.nat(end - 1));
  return fc.tuple(place, fc.integer({ min: 1, max: 255 }), fc.nat(5)).map(([at, byte, kind]) => {
    const [before, after] = [bytes.subarray(0, at), bytes.subarray(at + 1)];
    if (kind === 0) return before;
    if (kind === 1) return make.join(before, after);
    return make.join(before, Uint8Array.of(bytes[at]! ^ byte), kind === 2 ? bytes.subarray(at) : after);
  });
}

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

test('no Exif rule throws, lengthens its data or changes its input', () => {
  const note = makerNote('0123ABCD-0123-4567-89AB-0123456789AB', 'b'.repeat(28));
  const text = (tag: number, value: string): Tag => [tag, 7, Buffer.from(value)];
  const tags: Tag[] = [
    text(0x9000, '0221'),
    text(0x9101, '\x01\x02\x03\0'),
    text(0xa000, '0100'),
    [0xa406, 3, [0]],
    [0x9203, 10, [1, 3]],
    note,
  ];
  const whole = exif(
    [
      [0x213, 3, [1]],
      [0x8769, 4, { tags }],
    ],
    { thumbnail: true },
  );
  const others = [COLOUR_PROFILE, PHOTOSHOP].map((bytes) => ({ marker: bytes[1], fill: 0, bytes }));
  const rules = PROFILES.get('jpeg-ios-photos-carrier-v6')!.exif!;
  const property = fc.property(mutations(whole), (bytes) => {
    const copy = Buffer.from(bytes);
    const data = bytes.subarray(10);
    for (const [rule] of rules) expect(apply(rule, data)?.length ?? 0).toBeLessThanOrEqual(data.length);
    const [restored] = undoCameraRoll([{ marker: 0xe1, fill: 0, bytes }, ...others]) ?? [];
    expect(restored?.bytes.length ?? 0).toBeLessThanOrEqual(bytes.length);
    expect(bytes.equals(copy)).toBe(true);
  });
  fc.assert(property, seeded(500));
});
