import { createHash } from 'node:crypto';
import { describe, expect, it } from 'vitest';
import { readSign1 } from '../../src/engine/cose/message.ts';
import { verify } from '../../src/node/library.ts';
import { zip } from '../support/archives.ts';
import { SOURCE, makeCpoe, newIssuer } from '../support/corsair.ts';
import { certifiedSigner, digestOf, repacked, sign1 } from '../support/cose.ts';
import { verdicts } from '../support/results.ts';
import { newKey, sealRun, under } from '../support/seals.ts';
import { check, outcomeOf } from './support.ts';

const signer = certifiedSigner();
const { trust } = signer;
const cpoe = makeCpoe(newIssuer());
const run = await sealRun(newKey());

describe.each([
  ['detached', 'INVALID cose.signature', 'UNVERIFIED cose.payload-missing'],
  ['envelope', 'INVALID cose.digest', 'PARTIAL cose.payload-missing'],
  ['hash-v', 'INVALID cose.digest', 'PARTIAL cose.payload-missing'],
  ['suffix', 'INVALID cose.digest', 'PARTIAL cose.payload-missing'],
] as const)('a signature in the %s form', (form, altered, absent) => {
  const sign = (content: string | Uint8Array) => sign1(signer, content, { form });
  const signature = { 'app.bin.cose': sign('v1') };

  it('finds its file by name or by content', async () => {
    for (const path of ['app.bin', 'APP.BIN', 'dist/app.bin', 'renamed']) {
      const { outcome, report } = await check({ ...signature, [path]: 'v1', other: 'x' }, trust);
      expect([outcome, report.scope]).toEqual(['VERIFIED', 'content']);
      expect(report.coverage).toMatchObject([
        { path, status: 'match' },
        { path: 'other', status: 'not-covered' },
      ]);
    }
  });

  it('asks for its file', async () => {
    const { outcome, report } = await check(signature, trust);
    expect([outcome, report.scope, report.nextStep?.action]).toEqual([absent, 'seal', 'add-files']);
    expect(report.exhibits).toContainEqual(expect.objectContaining({ kind: 'chain' }));
  });

  it('is INVALID with an altered file, even beside a good copy', async () => {
    for (const files of [
      { 'app.bin': 'v2', 'old/app.bin': 'v1' },
      { 'dist/app.bin': 'v2', copy: 'v1' },
      { 'app (1).bin': 'v2', 'README.md': 'Read me.' },
      { 'app.bin': '' },
    ]) {
      expect(await outcomeOf({ ...signature, ...files }, trust)).toBe(altered);
    }
    expect(await outcomeOf({ 'app.cose': sign('v1'), 'app.exe': 'v2', notes: 'x' }, trust)).toBe(altered);
  });

  it('does not call an unrelated file altered', async () => {
    for (const files of [
      { 'README.md': 'Read me.' },
      { 'notes.txt': 'x' },
      { root: signer.root.pem },
      { one: 'x', two: 'y' },
      { 'other.cose': sign('x'), whatever: 'x' },
    ]) {
      expect(await outcomeOf({ ...signature, ...files }, trust)).toBe(absent);
    }
  });

  it('does not take another format’s files for an altered payload', async () => {
    for (const files of [
      { 'app.cose': sign('v1'), token: cpoe },
      { 'app.cose': sign('v1'), 'app.jwt': cpoe },
      { 'app.cose': sign('v1'), token: cpoe, 'scan.json': JSON.stringify(SOURCE) },
      { 'samples.csv.cose': sign('v1'), ...under('run/', run.files) },
    ]) {
      const { reports } = await check(files, trust);
      expect(reports.find(({ format }) => format === 'cose')?.coverage[0]?.status).toBe('absent');
    }
    expect(await outcomeOf({ 'app.cose': sign(cpoe), token: cpoe }, trust)).not.toContain('cose.');
  });

  it('fails both of two files that were swapped', async () => {
    const result = await check({ 'a.cose': sign('a'), 'b.cose': sign('b'), a: 'b', b: 'a' }, trust);
    expect(verdicts(result)).toEqual(['INVALID', 'INVALID']);
  });

  it('shares one file with a second signature', async () => {
    expect(await outcomeOf({ ...signature, 'second.cose': sign('v1'), 'app.bin': 'v1' }, trust)).toBe('VERIFIED');
  });

  it('takes an empty file, an archive, a broken archive, and a file in an archive', async () => {
    const archive = zip({ 'fixture.cose': 'not a signature' });
    expect(await outcomeOf({ 'x.cose': sign(''), empty: '' }, trust)).toBe('VERIFIED');
    expect(await outcomeOf({ 'x.zip.cose': sign(archive), 'x.zip': archive }, trust)).toBe('VERIFIED');
    expect(await outcomeOf({ 'x.cose': sign(archive.subarray(0, 40)), y: archive.subarray(0, 40) }, trust)).toBe(
      'VERIFIED',
    );
    expect(await outcomeOf({ 'all.zip': zip({ ...signature, 'app.bin': 'v1' }) }, trust)).toBe('VERIFIED');
    expect(await outcomeOf({ 'x.cose': sign(archive), 'y.zip': zip({ a: 'a', b: 'b' }) }, trust)).toBe(altered);
  });
});

describe('an embedded payload', () => {
  const signature = { 'notes.txt.cose': sign1(signer, 'one\r\ntwo') };

  it('can be previewed and saved with nothing trusted', async () => {
    expect((await check(signature)).report.exhibits).toContainEqual(
      expect.objectContaining({
        kind: 'bytes',
        fileName: 'notes.txt',
        base64: btoa('one\r\ntwo'),
        preview: ['one', 'two'],
      }),
    );
  });

  it('covers an equal file, fails an altered one of its name, and ignores any other', async () => {
    expect((await check({ ...signature, copy: 'one\r\ntwo' }, trust)).report.coverage).toMatchObject([
      { status: 'match' },
    ]);
    expect(await outcomeOf({ ...signature, 'notes.txt': 'one\ntwo' }, trust)).toBe('INVALID cose.copy');
    expect(await outcomeOf({ ...signature, 'other.txt': 'x' }, trust)).toBe('VERIFIED');
  });
});

describe('a signed digest', () => {
  it('cannot pass for the file itself by being detached', async () => {
    const signature = sign1(signer, 'v1', { form: 'hash-v' });
    const files = { 'a.cose': repacked(signature, { detach: true }), a: readSign1(signature).payload! };
    expect(await outcomeOf(files, trust)).toBe('INVALID cose.digest-form');
  });

  it.each(['sha1', 'blake3', 'sha512-256'])('under the hash %s leaves its file unchecked', async (hash) => {
    const signature = sign1(signer, digestOf('v1'), { contentType: `text/plain+hash-${hash}` });
    const { outcome, report } = await check({ 'a.cose': signature, a: 'v1' }, trust);
    expect(outcome).toBe('PARTIAL cose.hash');
    expect(report.coverage).toMatchObject([{ path: 'a', status: 'unchecked' }]);
  });
});

describe('a hash envelope', () => {
  it('may detach its digest too', async () => {
    const detached = repacked(sign1(signer, 'v1', { form: 'envelope' }), { detach: true });
    expect(await outcomeOf({ 'a.cose': detached, b: 'v1' }, trust)).toBe('VERIFIED');
    expect(await outcomeOf({ 'a.cose': detached, a: digestOf('v1') }, trust)).toBe('INVALID cose.signature');
  });

  it('streams a file that is too large to read whole', { timeout: 60_000 }, async () => {
    const piece = new Uint8Array(8 * 2 ** 20);
    const pieces = Array.from({ length: 65 }, () => piece);
    const digest = pieces.reduce((hash, next) => hash.update(next), createHash('sha256')).digest();
    const large = {
      path: 'disk.img',
      size: pieces.length * piece.length,
      async *stream(start: number, end: number) {
        for (let at = start; at < end; at += piece.length) yield piece.subarray(0, end - at);
      },
    };
    const signature = { path: 'disk.img.cose', data: sign1(signer, digest, { protected: [[258, -16]] }) };
    expect((await verify([signature, large], { trust })).verdict).toBe('VERIFIED');
  });
});
