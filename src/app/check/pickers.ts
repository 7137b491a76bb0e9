// The file inputs stand first in the page, whichever screen is shown, and buttons anywhere open them.
export const PICKERS = { files: 'pick-files', folder: 'pick-folder', photo: 'pick-photo' } as const;

export function pick(what: keyof typeof PICKERS): void {
  document.getElementById(PICKERS[what])?.click();
}
