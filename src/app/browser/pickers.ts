// Opens the page's file inputs and its date field by their ids, so that a button in any component can reach them.
export const PICKERS = { files: 'pick-files', folder: 'pick-folder', photo: 'pick-photo' } as const;
export const TIME_INPUT = 'evaluation-time';

export function openPicker(what: keyof typeof PICKERS): void {
  document.getElementById(PICKERS[what])?.click();
}

export function focusTimeInput(): void {
  const input = document.getElementById(TIME_INPUT);
  input?.closest('details')?.setAttribute('open', '');
  input?.focus();
}
