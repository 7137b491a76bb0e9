import fc from 'fast-check';
import { expect, test } from 'vitest';
import { collect, readAhead } from '../../src/engine/intake/source.ts';
import { boundaryOf, filesIn } from '../../src/node/server/multipart.ts';
import { Problem } from '../../src/node/server/problem.ts';
import { form } from './support.ts';
import { seeded } from '../support/property.ts';

const RUNS = seeded(200);

async function parse(body: string | Uint8Array, boundary = 'b', step = 1000) {
  const bytes = Buffer.from(body);
  const stream = (start: number, end: number) =>
    readAhead(start, end, step, async (from, to) => bytes.subarray(from, to));
  const files = await filesIn({ path: 'body', size: bytes.length, stream }, boundary);
  return Promise.all(
    files.map(async (file) => [file.path, Buffer.from(await collect(file.stream(0, file.size))).toString('latin1')]),
  );
}

const part = (parameters: string, content = 'x', more = '') =>
  `--b\r\nContent-Disposition: form-data; ${parameters}\r\n${more}\r\n${content}\r\n`;

test('what FormData writes is read back, however the body is cut into pieces', async () => {
  const name = fc.string({ unit: fc.constantFrom(...'ab/. ";=é实\n'), minLength: 1 });
  const content = fc.string({ unit: fc.constantFrom('\r\n', '--', '\r', 'a', '\0') });
  await fc.assert(
    fc.asyncProperty(
      fc.dictionary(name, content, { minKeys: 1 }),
      fc.integer({ min: 1, max: 90 }),
      async (files, step) => {
        const encoded = new Response(form(files));
        const boundary = boundaryOf(encoded.headers.get('content-type')!);
        expect(await parse(new Uint8Array(await encoded.arrayBuffer()), boundary, step)).toEqual(Object.entries(files));
      },
    ),
    RUNS,
  );
});

test.for([
  ['name=f; filename=a.txt', 'a.txt'],
  ['name="filename=no"; FILENAME="a \\"b\\".txt";', 'a "b".txt'],
  ['name=f; filename="=?utf-8?B?w6k=?="; filename*=utf-8\'\'%C3%A9', 'é'],
  ['name=f; filename="100%25"', '100%25'],
])('the name in %s is read', async ([parameters, path]) => {
  expect(await parse(`${part(parameters!)}--b--`)).toEqual([[path, 'x']]);
});

test('a preamble, an epilogue and an empty file input are passed over', async () => {
  const body = `before\r\n${part('filename=""', '')}${part('filename=a')}--b--\r\nafter`;
  expect(await parse(body)).toEqual([['a', 'x']]);
  expect(boundaryOf('Multipart/Form-Data; charset=utf-8; Boundary="a b"')).toBe('a b');
});

test.for([
  ['a text field', `${part('name=trust')}--b--`],
  ['a file with no name', `${part('filename=""')}--b--`],
  ['a part with no headers', '--b\r\n\r\nx\r\n--b--'],
  ['base64', `${part('filename=a', 'eA==', 'Content-Transfer-Encoding: base64\r\n')}--b--`],
  ['an open quote', `${part('filename="a')}--b--`],
  ['the boundary inside a file', `${part('filename=a', 'x\r\n--by\r\n\r\n')}--b--`],
  ['a file after the end', `--b--\r\n${part('filename=a')}--b--`],
  ['no end', part('filename=a')],
])('a body with %s is refused, not read in part', async ([, rest]) => {
  await expect(parse(part('filename=first') + rest)).rejects.toMatchObject({ code: 'bad-request' });
});

test('a damaged body gives files or a problem, and never a crash', async () => {
  const whole = Buffer.from(`${part('name="f"; filename="a"')}${part("filename*=utf-8''%C3%A9", 'y\r\n')}--b--\r\n`);
  await fc.assert(
    fc.asyncProperty(fc.nat(whole.length), fc.nat(4), fc.uint8Array({ maxLength: 3 }), async (at, removed, added) => {
      const outcome = await parse(Buffer.concat([whole.subarray(0, at), added, whole.subarray(at + removed)])).catch(
        (error) => error,
      );
      expect(outcome instanceof Problem || Array.isArray(outcome)).toBe(true);
    }),
    RUNS,
  );
});
