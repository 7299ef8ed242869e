/** Of a path of any system, or of a URI. */
export function baseName(file: string): string {
  const isUri = /^[\w+.-]{2,}:\//.test(file);
  return (isUri ? file.split(/[?#]/)[0] : file).split(/[/\\]/).findLast(Boolean) ?? '';
}
