import { readFileSync, readdirSync } from 'node:fs';
import ts from 'typescript';
import { expect, it } from 'vitest';
import { CHECK_CODES } from '../../src/engine/report/codes.ts';

const PREFIXES = [...new Set(CHECK_CODES.map((code) => code.split('.')[0]))];
const FILE_ENDING = /\.(?:json|svg|png|sig|cose|ts)$/;

function codesIn(path: string) {
  const quoted = readFileSync(path, 'utf8').match(
    new RegExp(`(?<=\`)(?:${PREFIXES.join('|')})\\.[a-zA-Z0-9-]+(?=\`)`, 'g'),
  );
  return quoted?.filter((name) => !FILE_ENDING.test(name)) ?? [];
}

it('explains each code once in docs/reference/codes.md', () => {
  expect(codesIn('docs/reference/codes.md').sort()).toEqual([...CHECK_CODES].sort());
});

it('names no other code in the docs', () => {
  const pages = [
    'README.md',
    ...readdirSync('docs', { recursive: true, encoding: 'utf8' }).flatMap((name) =>
      name.endsWith('.md') ? `docs/${name}` : [],
    ),
  ];
  expect(pages.flatMap(codesIn).filter((code) => !(CHECK_CODES as readonly string[]).includes(code))).toEqual([]);
});

// The compiler sees to it that each code in use is listed. This is the other direction.
it('lists no code that the engine has ceased to give', () => {
  const options = { module: ts.ModuleKind.NodeNext, target: ts.ScriptTarget.ES2023, strict: true, types: [] };
  const entries = ['src/engine/verifier.ts', 'src/engine/formats/seal/sightings/document-worker.ts'];
  const program = ts.createProgram(entries, options);
  const checker = program.getTypeChecker();
  const used = new Set<string>();
  const visit = (node: ts.Node) => {
    if (ts.isStringLiteral(node)) used.add(node.text);
    if (ts.isTemplateExpression(node) && /^[\w.-]*$/.test(node.head.text)) {
      const type = checker.getTypeAtLocation(node);
      for (const part of type.isUnion() ? type.types : [type]) if (part.isStringLiteral()) used.add(part.value);
    }
    node.forEachChild(visit);
  };
  for (const file of program.getSourceFiles()) if (/src\/engine\/(?!report\/codes)/.test(file.fileName)) visit(file);
  expect(CHECK_CODES.filter((code) => !used.has(code))).toEqual([]);
});
