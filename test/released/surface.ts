// Lists what a program can use of a built package: each export, and the members and literal values of its types.
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import ts from 'typescript';

export function surfaceOf(folder: string) {
  const { exports } = JSON.parse(readFileSync(join(folder, 'package.json'), 'utf8'));
  const entries = {
    sealcheck: exports['.'].node,
    'sealcheck (browser)': exports['.'].default,
    'sealcheck/node': exports['./node'],
  };
  const paths = Object.values(entries).map(({ types }) => join(folder, types));
  const program = ts.createProgram(paths, { module: ts.ModuleKind.NodeNext, strict: true, types: [] });
  const checker = program.getTypeChecker();
  const isOurs = ({ declarations = [] }: ts.Symbol) =>
    declarations.some((each) => !program.isSourceFileDefaultLibrary(each.getSourceFile()));
  const lines = new Set<string>();

  /** Stops at a type that is exported, since that is listed under its own name. */
  function describe(path: string, type: ts.Type, stops: readonly ts.Type[]) {
    const inner = (suffix: string, part: ts.Type) => {
      const present = checker.getNonNullableType(part);
      if (!stops.includes(present)) describe(path + suffix, present, [...stops, present]);
      else lines.add(path + suffix);
    };
    if (type.isStringLiteral()) return void lines.add(`${path} = ${type.value}`);
    if (type.isUnion()) return type.types.forEach((part) => inner('', part));
    lines.add(path);
    if (checker.isArrayType(type)) return inner('', checker.getTypeArguments(type as ts.TypeReference)[0]);
    for (const member of type.getProperties().filter(isOurs)) inner(`.${member.name}`, checker.getTypeOfSymbol(member));
    for (const signature of type.getCallSignatures()) {
      signature.parameters.forEach((parameter, index) => inner(`(${index + 1})`, checker.getTypeOfSymbol(parameter)));
      inner('()', checker.getAwaitedType(signature.getReturnType())!);
    }
  }

  const types = new Map<string, ts.Type>();
  for (const [index, entry] of Object.keys(entries).entries()) {
    const module = checker.getSymbolAtLocation(program.getSourceFile(paths[index])!)!;
    for (const exported of checker.getExportsOfModule(module)) {
      const symbol = exported.flags & ts.SymbolFlags.Alias ? checker.getAliasedSymbol(exported) : exported;
      const isType = symbol.flags & ts.SymbolFlags.Type;
      lines.add(`${entry}: ${symbol.flags & ts.SymbolFlags.Value ? '' : 'type '}${exported.name}`);
      types.set(exported.name, isType ? checker.getDeclaredTypeOfSymbol(symbol) : checker.getTypeOfSymbol(symbol));
    }
  }
  types.delete('VERSION');
  for (const [name, type] of types) describe(name, type, [...types.values()]);
  return [...lines].sort();
}
