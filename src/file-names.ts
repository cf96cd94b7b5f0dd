// https://learn.microsoft.com/windows/win32/fileio/naming-a-file
const DEVICE = /^(con|prn|aux|nul|conin\$|conout\$|(com|lpt)[\d¹²³])(?= *(\.|$))/i;
const FORBIDDEN = /[<>:"/\\|?*\p{Cc}]|[. ]$/gu;

/** A file's name that Windows takes too. A device's name gets a "~", which no slug has, and a forbidden character becomes "_". */
export function portableName(name: string): string {
  return name.replace(FORBIDDEN, '_').replace(DEVICE, '$&~');
}
