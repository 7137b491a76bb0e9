/** `/` between parts, no empty or `.` part, Unicode NFC. */
export function normalizePath(path: string): string {
  return path
    .split('/')
    .filter((part) => part !== '' && part !== '.')
    .join('/')
    .normalize('NFC');
}

export function baseName(path: string): string {
  return path.slice(path.lastIndexOf('/') + 1);
}

/** The folder with its final `/`, or '' at the top, so that `folderOf(path) + baseName(path)` is the path. */
export function folderOf(path: string): string {
  return path.slice(0, path.lastIndexOf('/') + 1);
}

/** Each folder that holds a path, from the innermost to the top, in the form that `folderOf` gives. */
export function foldersAbove(path: string): string[] {
  let folder = folderOf(path);
  const folders = [folder];
  while (folder !== '') {
    folder = folderOf(folder.slice(0, -1));
    folders.push(folder);
  }
  return folders;
}

const SYSTEM_FOLDERS = ['__MACOSX', '@eaDir'];
const SYSTEM_FILES = [
  /\.DS_Store|\._[^/]*|Icon\r/,
  /Thumbs\.db|desktop\.ini|\.directory/,
  // The mark that Windows puts on downloads, as WSL copies it. Windows shows the colon as a private-use character.
  /[^/]*[:\uf03a]Zone\.Identifier/,
  // The locks of Microsoft Office and LibreOffice.
  /~\$[^/]*|\.~lock\.[^/]*#/,
];
const SYSTEM_FILE = new RegExp(
  `(?:^|/)(?:(?:${SYSTEM_FOLDERS.join('|')})(?:/|$)|(?:${SYSTEM_FILES.map(({ source }) => source).join('|')})$)`,
  'i',
);

/** Whether an operating system or editor created the file by itself. Such files are never evidence and never sealed. */
export function isSystemFile(path: string): boolean {
  return SYSTEM_FILE.test(path);
}
