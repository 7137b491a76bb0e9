import { spawnSync } from 'node:child_process';
import { mkdirSync, readFileSync, symlinkSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { expect, test } from 'vitest';
import { serve } from '../server/support.ts';
import { COMMAND } from '../support/command.ts';
import { folderWith } from '../support/folders.ts';
import { writeFiles } from '../support/write-files.ts';
import { need } from './support.ts';

const ROOT = fileURLToPath(new URL('../..', import.meta.url));

function examples(page: string, language: string) {
  const text = readFileSync(join(ROOT, 'docs/reference', page), 'utf8');
  return [...text.matchAll(new RegExp(`^\`\`\`${language}\n(.*?)^\`\`\`$`, 'gms'))].map(([, code]) => code!);
}

test(
  'the manual’s examples of sealing, signing, many files, pipelines, HTTP and hosting run',
  { timeout: 600_000 },
  async (context) => {
    for (const tool of ['openssl', 'curl', 'tar']) need(tool, context);
    const cwd = folderWith({ 'example.mjs': examples('sealing.md', 'js').join('') });
    mkdirSync(join(cwd, 'node_modules'));
    symlinkSync(ROOT, join(cwd, 'node_modules/sealcheck'));
    symlinkSync(join(ROOT, 'dist'), join(cwd, 'dist'));
    const run = (code: string) => {
      const script = `sealcheck() { node "$COMMAND" "$@"; }\n${code}`;
      const env = { ...process.env, COMMAND, no_proxy: '*' };
      const { status, stdout, stderr } = spawnSync('sh', ['-ec', script], { cwd, env, encoding: 'utf8' });
      expect(status, code + stdout + stderr).toBe(0);
      return stdout;
    };

    for (const code of [...examples('sealing.md', 'sh'), 'node example.mjs']) run(code);
    for (const code of examples('signing.md', 'sh')) expect(run(code)).toMatch(/^VERIFIED/m);
    writeFiles(cwd, { 'signing.mjs': examples('signing.md', 'js').join('') });
    expect(run('node signing.mjs')).toContain('did:jwk:');
    expect(run(examples('command.md', 'sh').at(-1)!) + readFileSync(join(cwd, 'audit.csv'))).toMatch(
      /^VERIFIED {2}[^]*^verdict,files/m,
    );
    for (const code of examples('pipelines.md', 'sh')) expect(run(code)).toMatch(/^verified/im);

    // The examples that start a server run until they are stopped, and on a fixed port.
    const { url } = await serve(['--trust', join(cwd, 'lab.pub')]);
    const [raw, multipart, ...others] = [...examples('http.md', 'sh'), ...examples('hosting.md', 'sh')]
      .filter((code) => !/^sealcheck serve/m.test(code))
      .map((code) => run(code.replaceAll('http://127.0.0.1:8350/', url)));
    for (const answer of [raw, multipart])
      expect(JSON.parse(answer!)).toMatchObject({ verdict: 'VERIFIED', reports: [{ scope: 'content' }] });
    expect(others.join('')).toContain('"status": "ok"');
    expect(others.join('')).toContain('add_header X-Content-Type-Options "nosniff" always;');
  },
);
