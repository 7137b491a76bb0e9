// Finds the pictures that an Office Open XML (ECMA-376) or OpenDocument file places. One that is only stored is not shown.
import { type XmlElement, descendants, parseXml } from '../encoding/xml.ts';
import { MalformedError, asMalformed } from '../errors.ts';
import type { EvidenceFile } from '../intake/file.ts';
import { baseName, folderOf } from '../intake/paths.ts';
import { quote } from '../report/wording.ts';
import { passwordError } from './unsupported.ts';

/** One place in a document that shows a picture. */
export interface Placement {
  /** The forms in which the picture is stored, such as an SVG and the PNG for viewers that cannot draw it. */
  forms: EvidenceFile[];
  /** The slide. Text and spreadsheets have no pages until they are laid out. */
  page?: number;
}

type Parts = ReadonlyMap<string, EvidenceFile>;

export async function placementsIn(parts: Parts): Promise<Placement[]> {
  const placements = await (parts.has('[Content_Types].xml') ? inOpenXml(parts) : inOpenDocument(parts));
  return placements.sort((a, b) => (a.page ?? Infinity) - (b.page ?? Infinity) || 0);
}

async function inOpenXml(parts: Parts): Promise<Placement[]> {
  const slides = await slideNumbers(parts);
  const placements: Placement[] = [];
  for (const name of parts.keys()) {
    const pictures = await relationsOf(name, parts, 'image');
    if (pictures.size === 0) continue;
    const page = slides.get(name);
    if (page === undefined && name.startsWith('ppt/slides/')) continue;
    const pictureOf = ({ attributes }: XmlElement): EvidenceFile[] =>
      ['embed', 'id', 'relid'].flatMap((key) => parts.get(pictures.get(attributes.get(key) ?? '') ?? '') ?? []);
    const visit = (element: XmlElement): void => {
      // An SVG is named inside its fallback's element, and alternate content holds one thing in several forms.
      if (element.name === 'AlternateContent' || pictureOf(element).length > 0) {
        const branches = element.name === 'AlternateContent' ? element.children : [element];
        const groups = branches.map((branch) => groupsIn(branch, pictureOf));
        for (const placement of sideBySide(groups, page)) placements.push(placement);
      } else element.children.forEach(visit);
    };
    visit(await xmlOf(name, parts));
  }
  return placements;
}

function groupsIn(element: XmlElement, pictureOf: (element: XmlElement) => EvidenceFile[]): EvidenceFile[][] {
  if (pictureOf(element).length > 0) return [descendants(element).flatMap(pictureOf)];
  return element.children.flatMap((child) => groupsIn(child, pictureOf));
}

/** The first picture of each branch is one placement, the second another, and so on. */
function sideBySide(branches: EvidenceFile[][][], page: number | undefined): Placement[] {
  const placements: Placement[] = [];
  for (const branch of branches) {
    for (const [index, forms] of branch.entries()) {
      placements[index] = { forms: [...(placements[index]?.forms ?? []), ...forms], ...(page && { page }) };
    }
  }
  return placements;
}

async function slideNumbers(parts: Parts): Promise<Map<string | undefined, number>> {
  const name = 'ppt/presentation.xml';
  const slides = await relationsOf(name, parts, 'slide');
  if (slides.size === 0) return new Map();
  // A slide has both `id` and `r:id`, which the parsed form does not tell apart.
  const text = (await parts.get(name)?.text()) ?? '';
  const ids = text.matchAll(/<(?:\w+:)?sldId\s[^<>]*?:id\s*=\s*["']([^"'<>]*)/g);
  return new Map(Array.from(ids, ([, id = ''], index) => [slides.get(id), index + 1]));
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
  if ((await parts.get('META-INF/manifest.xml')?.text())?.includes('encryption-data')) throw passwordError();
  const placements: Placement[] = [];
  let pages = 0;
  const visit = (element: XmlElement, outerPage?: number): void => {
    const page = element.name === 'page' ? ++pages : outerPage;
    const forms = element.children.flatMap(({ name, attributes }) =>
      name === 'image' ? (parts.get(resolve(attributes.get('href') ?? '', '', parts)) ?? []) : [],
    );
    if (forms.length > 0) placements.push({ forms, ...(page && { page }) });
    for (const child of element.children) visit(child, page);
  };
  // Headers, footers and master pages are kept with the styles.
  for (const name of ['content.xml', 'styles.xml']) if (parts.has(name)) visit(await xmlOf(name, parts));
  return placements;
}

/** A part's name may be stored with its percent escapes or without them. */
function resolve(target: string, from: string, parts: Parts): string {
  const steps: string[] = [];
  for (const step of (target.startsWith('/') ? target : folderOf(from) + target).split('/')) {
    if (step === '..') steps.pop();
    else if (step && step !== '.') steps.push(step);
  }
  const name = steps.join('/');
  try {
    return parts.has(name) ? name : decodeURIComponent(name).normalize('NFC');
  } catch {
    return name;
  }
}

async function xmlOf(name: string, parts: Parts): Promise<XmlElement> {
  try {
    const part = parts.get(name);
    return parseXml((await part?.text()) ?? '', part?.path ?? name);
  } catch (error) {
    throw new MalformedError(`in its part ${quote(name)}, ${asMalformed(error).message}`);
  }
}
