// What an SVG grows to when resvg writes out its references, estimated from above before resvg is given it.
import { groupBy, unique } from '../collections.ts';
import { decodeDataUri } from '../encoding/data-uri.ts';
import { decodeText } from '../encoding/text.ts';
import { type XmlElement, descendants } from '../encoding/xml.ts';
import { enforce } from '../limits.ts';
import { rasterKind } from './kind.ts';
import { parseWithin } from './parse-within.ts';
import { type Reference, readStyles } from './svg-styles.ts';

/** Each of these takes about as long as one element. */
const PER_ELEMENT = { characters: 200, references: 10, selectorSteps: 500 };

const SHAPE = /^(?:path|line|polyline|polygon|rect|circle|ellipse)$/;
const INHERITED = /^(?:fill|stroke|marker)/;

/** Refuses an SVG that multiplies itself through references or style rules. Returns its size in elements. */
export function enforceExpansion(root: XmlElement, subject: string, nesting = 0): number {
  enforce('documentNesting', nesting, subject);
  const all = descendants(root);
  const byId = groupBy(all, ({ attributes }) => attributes.get('id'));
  const parents = new Map(all.flatMap((parent) => parent.children.map((child) => [child, parent])));
  const styles = readStyles(root);
  const open = new Set<XmlElement>();
  let size = 0;
  const grow = (amount: number): void => enforce('svgElements', (size += amount), subject);

  const known = new Map<XmlElement, { weight: number; references: Reference[] }>();
  function factsOf(element: XmlElement): { weight: number; references: Reference[] } {
    let facts = known.get(element);
    if (!facts) {
      const characters = [...element.attributes.values()].reduce((sum, { length }) => sum + length, 0);
      const inner = svgInside(element);
      const weight =
        characters / PER_ELEMENT.characters +
        styles.selectorSteps / PER_ELEMENT.selectorSteps +
        (inner === undefined ? 1 : enforceExpansion(parseWithin('svgElements', inner, subject), subject, nesting + 1));
      known.set(element, (facts = { weight, references: styles.referencesOn(element) }));
    }
    return facts;
  }

  function referencesOf(element: XmlElement, inherited: Reference[]): Reference[] {
    const own = factsOf(element).references;
    const references = own.length === 0 ? inherited : unique([...inherited, ...own]);
    grow((1 + references.length) / PER_ELEMENT.references);
    return references;
  }

  function inheritedBy(element: XmlElement): Reference[] {
    const parent = parents.get(element);
    return parent ? referencesOf(parent, inheritedBy(parent)).filter(isInherited) : [];
  }

  /** What a `<use>` repeats inherits from it. Anything else inherits from the place where it is defined. */
  function follow(id: string, copies: number, inherited?: Reference[]): void {
    for (const target of byId.get(id) ?? []) {
      grow(1 / PER_ELEMENT.references);
      if (!open.has(target) && !target.name.endsWith('Gradient'))
        visit(target, copies, inherited ?? inheritedBy(target));
    }
  }

  function visit(element: XmlElement, copies: number, inherited: Reference[]): void {
    const { name, attributes, children } = element;
    const wasOpen = open.has(element);
    enforce('xmlDepth', open.add(element).size, subject);
    grow(copies * factsOf(element).weight);
    const references = referencesOf(element, inherited);
    const vertices = 4 + (attributes.get('d') ?? attributes.get('points') ?? '').length / 4;
    for (const reference of references) {
      const repeats = /^marker(?:-mid)?$/.test(reference.property) ? vertices : 1;
      if (SHAPE.test(name) || !isInherited(reference)) follow(reference.id, copies * repeats);
    }
    const passedOn = references.filter(isInherited);
    const href = attributes.get('href')?.trim();
    if (name !== 'a' && href?.startsWith('#')) follow(href.slice(1), copies, name === 'use' ? passedOn : undefined);
    for (const child of children) visit(child, copies, passedOn);
    if (!wasOpen) open.delete(element);
  }

  visit(root, 1, []);
  return size;
}

/** Refuses an SVG that would grow by too many characters. */
export function enforceLength(characters: number, subject: string): void {
  enforce('svgElements', characters / PER_ELEMENT.characters, subject);
}

/** The text of an SVG that an element holds as its picture. resvg tries plain text as one too. */
function svgInside({ name, attributes }: XmlElement): string | undefined {
  const href = name === 'image' || name === 'feImage' ? (attributes.get('href') ?? '') : '';
  const bytes = /^\s*data:(?!image\/(?!svg)|application\/)/i.test(href) ? decodeDataUri(href) : undefined;
  return bytes && !rasterKind(bytes) ? decodeText(bytes) : undefined;
}

function isInherited({ property }: Reference): boolean {
  return INHERITED.test(property);
}
