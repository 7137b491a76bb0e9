// Receiz signs a normalised form of a JPEG, so that the seal stays valid when a photo library rewrites the metadata.
import { sha256Hex } from '../../../crypto/hash.ts';
import type { Chunks } from '../../../platform.ts';
import { undoCameraRoll } from './camera-roll.ts';
import { ASSET_ID, PHOTO_ID, blankIdentifiers, dropThumbnail, rescaleFractions } from './exif-rules.ts';
import { EXIF, MARKER, type Segment, dataOf, isPhotoshop, segmentsOf, withTiff } from './segments.ts';
import { type Rule, applyRule, trimPadding } from './tiff.ts';

export interface Profile {
  /** The Exif rules in their order, each with what it leaves unsigned. Absent where only XMP is dropped. */
  exif?: (readonly [Rule, string])[];
  cameraRoll?: boolean;
}

const THUMBNAIL = [dropThumbnail, 'the Exif thumbnail'] as const;
const FRACTIONS = [rescaleFractions, 'the last decimal places of the brightness or altitude'] as const;
const ONE_ID = [blankIdentifiers([ASSET_ID]), 'Apple’s identifier for the photo'] as const;
const BOTH_IDS = [blankIdentifiers([ASSET_ID, PHOTO_ID]), 'Apple’s identifiers for the photo'] as const;
const XMP_LABELS = ['http://ns.adobe.com/xap/1.0/\0', 'http://ns.adobe.com/xmp/extension/\0'];

export const PROFILES: ReadonlyMap<unknown, Profile> = new Map<unknown, Profile>([
  ['jpeg-adobe-xmp-app1-v1', {}],
  ['jpeg-ios-photos-carrier-v2', { exif: [] }],
  ['jpeg-ios-photos-carrier-v3', { exif: [THUMBNAIL] }],
  ['jpeg-ios-photos-carrier-v4', { exif: [ONE_ID, THUMBNAIL] }],
  ['jpeg-ios-photos-carrier-v5', { exif: [BOTH_IDS, THUMBNAIL] }],
  ['jpeg-ios-photos-carrier-v6', { exif: [BOTH_IDS, FRACTIONS, THUMBNAIL], cameraRoll: true }],
]);

/** Normalises one JPEG, and records which parts were left out. */
export class Normaliser {
  /** Descriptions of the parts of this file that the normalised form leaves out. */
  readonly leftOut = new Set<string>();
  undidCameraRoll = false;
  readonly #profile: Profile;
  readonly #photoshopSegments = new Set<string>();

  constructor(profile: Profile) {
    this.#profile = profile;
  }

  /** Throws a `MalformedError` for a damaged JPEG. */
  async *normalise(chunks: Chunks): Chunks {
    // The camera roll's changes span several segments, so those before the first scan are held back.
    let header: Segment[] | undefined = this.#profile.cameraRoll ? [] : undefined;
    for await (const segment of segmentsOf(chunks)) {
      if (header && segment.marker !== MARKER.startOfScan) {
        header.push(segment);
        continue;
      }
      for (const { bytes } of [...this.#restored(header), segment].flatMap((each) => this.#rewrite(each))) yield bytes;
      header = undefined;
    }
  }

  #restored(header: Segment[] = []): Segment[] {
    const restored = undoCameraRoll(header);
    if (!restored) return header;
    this.undidCameraRoll = true;
    this.leftOut.add(THUMBNAIL[1]).add('five Exif tags that hold default values');
    return restored;
  }

  #rewrite(segment: Segment): Segment | [] {
    if (XMP_LABELS.some((label) => dataOf(segment, MARKER.app1, label))) {
      this.leftOut.add('the XMP metadata, which can hold captions, credits and editing instructions');
      return [];
    }
    const rules = this.#profile.exif;
    if (!rules) return segment;
    if (isPhotoshop(segment)) {
      const id = sha256Hex(segment.bytes);
      if (this.#photoshopSegments.has(id)) return [];
      this.#photoshopSegments.add(id);
    }
    const original = dataOf(segment, MARKER.app1, EXIF);
    if (!original) return segment;
    let data: Uint8Array | undefined;
    for (const [rule, unsigned] of rules) {
      const rewritten = applyRule(rule, data ?? original);
      if (rewritten) this.leftOut.add(unsigned);
      data = rewritten ?? data;
    }
    return withTiff(segment, data ?? trimPadding(original));
  }
}
