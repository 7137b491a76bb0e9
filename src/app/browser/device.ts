// What the first screen offers depends on the device.
export const IS_TOUCH_SCREEN = matchMedia('(pointer: coarse)').matches;

/**
 * The first version of each phone browser that can pick a folder, by MDN's compatibility data. Those before it have
 * `webkitdirectory` too but ignore it, so only the version tells. On iOS, the system's version counts.
 */
const FOLDER_PICKERS: [RegExp, major: number, minor?: number][] = [
  [/(?:iPhone|iPad|iPod).* OS (\d+)_(\d+)/, 18, 4],
  [/Android.* Chrome\/(\d+)/, 132],
  [/Android.* Firefox\/(\d+)/, 142],
];
/** An iPad's user agent says Macintosh. Its touch screen tells it from a Mac. */
const IPAD: (typeof FOLDER_PICKERS)[number] = [/Macintosh.* Version\/(\d+)\.(\d+)/, 18, 4];

export const CAN_PICK_FOLDER =
  'webkitdirectory' in HTMLInputElement.prototype &&
  [...FOLDER_PICKERS, ...(navigator.maxTouchPoints > 0 ? [IPAD] : [])].every(([pattern, major, minor = 0]) => {
    const [, ownMajor, ownMinor = 0] = pattern.exec(navigator.userAgent) ?? [];
    return ownMajor === undefined || (Number(ownMajor) - major || Number(ownMinor) - minor) >= 0;
  });
