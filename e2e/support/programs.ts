import { existsSync } from 'node:fs';
import { delimiter, join } from 'node:path';

export function placesOnPath(names: string[]) {
  return (process.env.PATH ?? '').split(delimiter).flatMap((folder) => names.map((name) => join(folder, name)));
}

export function findProgram(...names: string[]) {
  const found = placesOnPath(names).find(existsSync);
  if (!found) throw new Error(`${names[0]} is not installed. docs/internals/testing.md names the packages.`);
  return found;
}
