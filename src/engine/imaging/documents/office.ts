// Finds the pictures placed in an Office Open XML (ECMA-376) or OpenDocument file. A picture that is stored but never
// placed is skipped, since no viewer shows it.
import { quote } from '../../encoding/wording.ts';
import { type XmlElement, descendants } from '../../encoding/xml.ts';
import { MalformedError, asMalformed } from '../../errors.ts';
import type { EvidenceFile } from '../../intake/file.ts';
import { baseName, folderOf } from '../../intake/paths.ts';
import { parseXmlWithinLimit } from '../parse-within.ts';
import { passwordError } from './password.ts';

/** A part that holds a picture, or undefined for a picture that is in another file. */
type Form = EvidenceFile | undefined;

/** One place in a document that shows a picture. */
export interface Placement {
  /** The forms in which the picture is stored, such as an SVG and the PNG for viewers that cannot draw it. */
  forms: Form[];
  /** The slide. Text and spreadsheets have no pages until they are laid out. */
  page?: number | undefined;
}

/** Parts by lower-case name, since names are case-insensitive (ECMA-376 Part 2, on the equivalence of part names). */
type Parts = ReadonlyMap<string, EvidenceFile>;
type FormsOf = (element: XmlElement) => Form[];

/** The attributes through which DrawingML and VML name a picture. */
const PICTURE_ATTRIBUTES = ['embed', 'link', 'id', 'relid'];

export async function placementsIn(entries: ReadonlyMap<string, EvidenceFile>): Promise<Placement[]> {
  const parts = new Map(Array.from(entries, ([name, part]) => [name.toLowerCase(), part]));
  if (parts.size < entries.size) throw new MalformedError('two of its parts have the same name');
  const placements = await (parts.has('[content_types].xml') ? inOpenXml(parts) : inOpenDocument(parts));
  return placements.sort((a, b) => (a.page ?? Infinity) - (b.page ?? Infinity) || 0);
}

async function inOpenXml(parts: Parts): Promise<Placement[]> {
  const slides = await slideNumbers(parts);
  const placements: Placement[] = [];
  for (const name of parts.keys()) {
    const pictures = await relationsOf(name, parts, 'image');
    if (pictures.size === 0 || (name.startsWith('ppt/slides/') && !slides.has(name))) continue;
    const formsOf: FormsOf = ({ attributes }) =>
      PICTURE_ATTRIBUTES.flatMap((key) => pictures.get(attributes.get(key) ?? '') ?? []).map((each) => parts.get(each));
    for (const forms of picturesIn(await xmlOf(name, parts), formsOf))
      placements.push({ forms, page: slides.get(name) });
  }
  return placements;
}

function picturesIn(element: XmlElement, formsOf: FormsOf): Form[][] {
  // The reference to an SVG is nested inside the element of its fallback picture.
  if (formsOf(element).length > 0) return [descendants(element).flatMap(formsOf)];
  const byChild = element.children.map((child) => picturesIn(child, formsOf));
  return element.name === 'AlternateContent' ? mergeBranches(byChild) : byChild.flat();
}

/** Merges the branches of an `AlternateContent`: the nth picture of each branch is a form of the same picture. */
function mergeBranches(branches: Form[][][]): Form[][] {
  const pictures: Form[][][] = [];
  for (const branch of branches) for (const [index, forms] of branch.entries()) (pictures[index] ??= []).push(forms);
  return pictures.map((forms) => forms.flat());
}

/** Every slide of the presentation, with its number where the list of slides gives one. */
async function slideNumbers(parts: Parts): Promise<Map<string | undefined, number | undefined>> {
  const name = 'ppt/presentation.xml';
  const slides = await relationsOf(name, parts, 'slide');
  const numbers = new Map<string | undefined, number | undefined>();
  for (const slide of slides.values()) numbers.set(slide, undefined);
  // A slide has both `id` and `r:id`, which the parsed form does not tell apart.
  const text = (await parts.get(name)?.text()) ?? '';
  const ids = Array.from(text.matchAll(/<(?:\w+:)?sldId\s[^<>]*?:id\s*=\s*["']([^"'<>]*)/g), ([, id = '']) => id);
  for (const [index, id] of ids.entries()) numbers.set(slides.get(id), index + 1);
  return numbers;
}

/** The parts of one type that a part refers to, by the id that it uses for each. */
async function relationsOf(name: string, parts: Parts, type: string): Promise<Map<string, string>> {
  const list = `${folderOf(name)}_rels/${baseName(name)}.rels`;
  const relations = new Map<string, string>();
  for (const { attributes } of parts.has(list) ? (await xmlOf(list, parts)).children : []) {
    const [id, target] = [attributes.get('Id'), attributes.get('Target')];
    if (id && target && attributes.get('Type')?.endsWith(`/${type}`)) relations.set(id, resolve(target, name, parts));
  }
  return relations;
}

async function inOpenDocument(parts: Parts): Promise<Placement[]> {
  if ((await parts.get('meta-inf/manifest.xml')?.text())?.includes('encryption-data')) throw passwordError();
  const placements: Placement[] = [];
  let pages = 0;
  const visit = (element: XmlElement, outerPage?: number): void => {
    const page = element.name === 'page' ? ++pages : outerPage;
    const images = element.children.filter(({ name }) => name === 'image');
    const forms = images.map(({ attributes }) => parts.get(resolve(attributes.get('href') ?? '', '', parts)));
    if (forms.length > 0) placements.push({ forms, page });
    for (const child of element.children) visit(child, page);
  };
  // Headers, footers and master pages are kept with the styles.
  for (const name of ['content.xml', 'styles.xml']) if (parts.has(name)) visit(await xmlOf(name, parts));
  return placements;
}

/** A part's name may be stored with its percent escapes or without them. */
function resolve(target: string, from: string, parts: Parts): string {
  const steps: string[] = [];
  const path = target.toLowerCase().replaceAll('\\', '/');
  for (const step of (path.startsWith('/') ? path : folderOf(from) + path).split('/')) {
    if (step === '..') steps.pop();
    else if (step && step !== '.') steps.push(step);
  }
  const name = steps.join('/');
  try {
    return parts.has(name) ? name : decodeURIComponent(name).normalize('NFC').toLowerCase();
  } catch {
    return name;
  }
}

async function xmlOf(name: string, parts: Parts): Promise<XmlElement> {
  try {
    const part = parts.get(name);
    return parseXmlWithinLimit('officeElements', (await part?.text()) ?? '', part?.path ?? name);
  } catch (error) {
    throw new MalformedError(`in its part ${quote(name)}, ${asMalformed(error).message}`);
  }
}
