import sharp from 'sharp';
import { describe, expect, it } from 'vitest';
import { verify } from '../../src/node/library.ts';
import { keySigner, sign1 } from '../support/cose.ts';
import { codes } from '../support/results.ts';
import { toInputs, toPng, withPart } from '../support/seals.ts';
import { check, forged, gapsIn, genuine, lookalike, omissions, outcomes } from './support.ts';

const png = await toPng(genuine.svg, 480);
const giant = Buffer.from(png).fill(0x7f, 17, 18).fill(0x7f, 21, 22);

describe('a picture', () => {
  it.each(['gif', 'webp', 'avif'] as const)('is read as %s', async (format) => {
    const result = await check({ picture: await sharp(png).toFormat(format, { effort: 1 }).toBuffer() });
    expect(outcomes(result)).toEqual(['VERIFIED']);
    expect(omissions(result)).not.toContain('seal.unread-frames');
  });

  it.each([2, 3, 5, 6, 8])('is read under EXIF orientation %d', async (orientation) => {
    const jpeg = await sharp(png)
      .extend({ right: 200, background: '#fff' })
      .withMetadata({ orientation })
      .jpeg()
      .toBuffer();
    expect(outcomes(await check({ 'photo.jpg': jpeg }))).toEqual(['VERIFIED']);
  });

  it.each(['gif', 'webp'] as const)('says that only the first frame of a moving %s was read', async (format) => {
    const frames = sharp([png, await toPng(forged, 480)], { join: { animated: true } });
    const moving = await frames.toFormat(format).toBuffer();
    expect(omissions(await check({ moving }))).toContain('seal.unread-frames');
    expect(await gapsIn('moving', moving)).toEqual(['seal.unread-frames']);
  });

  it('has a report for what only looks like a seal, where a seal stands beside it', async () => {
    const fake = await toPng(lookalike, 480);
    const both = await sharp([png, fake], { join: { across: 2 } })
      .png()
      .toBuffer();
    expect(outcomes(await check({ 'both.png': both }))).toEqual(['VERIFIED', 'UNVERIFIED']);
    expect(codes(await check({ 'alone.png': fake }), 'unverified')).toEqual(['seal.not-found']);
  });

  it('is refused where there are more circles like a seal than are examined', async () => {
    const dial = await toPng(withPart(lookalike, 'barcode', undefined), 256);
    const sheet = sharp({ create: { width: 23 * 256, height: 23 * 256, channels: 3, background: '#fff' } });
    const dials = await sheet
      .composite([{ input: dial, tile: true }])
      .png({ compressionLevel: 1 })
      .toBuffer();
    await expect(check({ 'dials.png': dials })).rejects.toThrow('circles');
  });

  it('says what to do with HEIC', async () => {
    const result = await check({ 'photo.heic': Buffer.from('\0\0\0\x18ftypheic\0\0\0\0mif1heic') });
    expect(codes(result, 'unverified')).toEqual(['intake.unsupported']);
  });

  it('that is cut off gets a report of its own beside other evidence', async () => {
    const result = await check({ 'a.png': png, 'b.png': png.subarray(0, 900) });
    expect(outcomes(result)).toEqual(['PARTIAL', 'UNVERIFIED']);
    expect(codes(result, 'unverified')).toEqual(['intake.damaged']);
  });

  it('that is past a limit ends the check where nothing covers it', async () => {
    await expect(check({ 'giant.png': giant })).rejects.toMatchObject({ code: 'limit' });
    await expect(check({ ...genuine.files, 'seal/seal.png': giant })).rejects.toMatchObject({ code: 'limit' });
  });

  it('that is past a limit is no obstacle where other evidence covers it', async () => {
    const signer = keySigner();
    const files = { 'giant.png': giant, 'giant.png.cose': sign1(signer, giant, { form: 'envelope' }) };
    expect((await verify(toInputs(files), { trust: signer.trust })).verdict).toBe('VERIFIED');
  });
});
