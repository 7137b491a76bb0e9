import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { undoCameraRoll } from '../../src/engine/formats/receiz/jpeg/camera-roll.ts';
import { PROFILES } from '../../src/engine/formats/receiz/jpeg/normalise.ts';
import { applyRule } from '../../src/engine/formats/receiz/jpeg/tiff.ts';
import { seeded } from '../support/property.ts';
import { join } from '../support/receiz-carriers.ts';
import {
  CAMERA_ROLL_TAGS,
  COLOUR_PROFILE,
  PHOTOSHOP,
  SCAN,
  type Tag,
  XMP,
  below,
  exif,
  jpeg,
  makerNote,
  sealJpeg,
  segment,
} from '../support/receiz-jpeg.ts';
import { check, edit, inPieces, reportOn, root } from './check.ts';
import { mutations } from './mutations.ts';

const MAKE: Tag = [0x10f, 2, Buffer.from('Camera\0')];
const [ASSET, BLANK_ASSET] = ['0123ABCD-0123-4567-89AB-0123456789AB', '00000000-0000-0000-0000-000000000000'];
const [PHOTO, BLANK_PHOTO] = [`${'b'.repeat(27)}=`, 'A'.repeat(28)];

describe.each([false, true])('with little-endian Exif %s', (little) => {
  const photo = (tags: Tag[], options = {}) => jpeg(exif(tags, { little, ...options }));
  const noted = (asset: string, id: string) => photo([below(0x8769, makerNote(asset, id))]);
  const lit = (...fraction: number[]) => photo([below(0x8769, [0x9203, 10, fraction]), MAKE]);
  const high = (...fraction: number[]) => photo([below(0x8825, [6, 5, fraction])]);
  const saved = (positioning: number) =>
    exif([MAKE, [0x213, 3, [positioning]], below(0x8769, ...CAMERA_ROLL_TAGS, MAKE)], { little, thumbnail: true });
  const original = jpeg(exif([MAKE, below(0x8769, MAKE)], { little }), PHOTOSHOP, COLOUR_PROFILE);

  test.each([
    ['XMP', 1, jpeg(XMP), jpeg()],
    ['a repeated Photoshop segment', 2, jpeg(PHOTOSHOP, PHOTOSHOP), jpeg(PHOTOSHOP)],
    ['padding', 2, photo([MAKE], { after: '\0'.repeat(9) }), photo([MAKE], { after: '\0' })],
    ['a thumbnail', 3, photo([MAKE], { thumbnail: true }), photo([MAKE])],
    ['the asset identifier', 4, noted(ASSET, PHOTO), noted(BLANK_ASSET, PHOTO)],
    ['the photo identifier', 5, noted(ASSET, PHOTO), noted(BLANK_ASSET, BLANK_PHOTO)],
    ['the brightness', 6, lit(-2, 3), lit(-6_666_667, 10_000_000)],
    ['the altitude', 6, high(25, 2), high(1_250_000, 100_000)],
    ['a camera roll’s changes', 6, jpeg(saved(1), COLOUR_PROFILE, PHOTOSHOP), original],
  ])('the normal form undoes %s from version %i on', async (_, version, file, signed) => {
    expect((await check(sealJpeg(root, file, signed, version))).verdict).toBe('VERIFIED');
    if (version > 1)
      expect((await check(sealJpeg(root, file, signed, version - 1))).problems).toEqual(['receiz.binding']);
  });

  test.each([
    ['a comment', jpeg(segment(0xfe, 'Paid')), jpeg()],
    ['another Photoshop segment', jpeg(PHOTOSHOP, edit(PHOTOSHOP, '8BIM', '8BIN')), jpeg(PHOTOSHOP)],
    ['bytes after the picture', join(jpeg(), 'more'), jpeg()],
    ['data after a thumbnail', photo([MAKE], { thumbnail: true, after: 'hidden' }), photo([MAKE])],
    ['text in place of an identifier', noted(ASSET.replace('A', 'x'), PHOTO), noted(BLANK_ASSET, BLANK_PHOTO)],
    ['another brightness', lit(1, 2), lit(-6_666_667, 10_000_000)],
    ['a tag that is not at its default', jpeg(saved(2), COLOUR_PROFILE, PHOTOSHOP), original],
  ])('the normal form keeps %s', async (_, file, signed) => {
    expect((await check(sealJpeg(root, file, signed))).problems).toEqual(['receiz.binding']);
  });

  test('a fraction that cannot be rescaled stays as it is', async () => {
    for (const file of [lit(1, 0), lit(1000, 1)]) expect((await check(sealJpeg(root, file))).verdict).toBe('VERIFIED');
  });
});

test('says what is unsigned only where it is present', async () => {
  expect((await check(sealJpeg(root, jpeg(XMP), jpeg()))).omissions).toContain('receiz.jpeg-metadata');
  expect((await check(sealJpeg(root, jpeg()))).omissions).not.toContain('receiz.jpeg-metadata');
});

test.each([1, 2, 3, 5])('several scans and fill bytes are read %i bytes at a time', async (step) => {
  const filled = join(Uint8Array.of(0xff, 0xff), segment(0xfe, 'x'.repeat(5000)));
  const sealed = sealJpeg(root, jpeg(filled, SCAN, XMP), jpeg(filled, SCAN));
  expect((await reportOn([inPieces(sealed, step)])).verdict).toBe('VERIFIED');
});

test.each([
  ['no end', jpeg().subarray(0, -2)],
  ['no scan', Buffer.from('ffd8ffd9', 'hex')],
  ['a broken segment', jpeg(Uint8Array.of(0xff, 0xe0, 0, 1))],
  ['no JPEG', Buffer.from('text')],
])('refuses %s', async (_, file) => {
  expect((await check(sealJpeg(root, file))).problems).toEqual(['receiz.jpeg']);
});

test('a later normal form is not called tampering', async () => {
  const report = await check(sealJpeg(root, jpeg(), jpeg(), 7));
  expect(report).toMatchObject({
    verdict: 'UNVERIFIED',
    problems: ['receiz.profile'],
    coverage: [{ status: 'unchecked' }],
  });
});

test('no Exif rule throws, lengthens its data or changes its input', () => {
  const tags = below(0x8769, ...CAMERA_ROLL_TAGS, [0x9203, 10, [1, 3]], makerNote(ASSET, PHOTO));
  const whole = exif([[0x213, 3, [1]], tags], { thumbnail: true });
  const others = [COLOUR_PROFILE, PHOTOSHOP].map((bytes) => ({ marker: bytes[1], fill: 0, bytes }));
  const rules = PROFILES.get('jpeg-ios-photos-carrier-v6')!.exif!;
  const property = fc.property(mutations(whole), (bytes) => {
    const copy = Buffer.from(bytes);
    const data = bytes.subarray(10);
    for (const [rule] of rules) expect(applyRule(rule, data)?.length ?? 0).toBeLessThanOrEqual(data.length);
    const [restored] = undoCameraRoll([{ marker: 0xe1, fill: 0, bytes }, ...others]) ?? [];
    expect(restored?.bytes.length ?? 0).toBeLessThanOrEqual(bytes.length);
    expect(bytes.equals(copy)).toBe(true);
  });
  fc.assert(property, seeded(500));
});
