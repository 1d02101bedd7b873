// A submission as a command for a POSIX shell.

import { PastedCells } from "./draft.js";
import { currentKey } from "./key.js";

/** @param {string} text */
function quoted(text) {
  return `'${text.replaceAll("'", "'\\''")}'`;
}

/**
 * The request goes through standard input, since an argument's length is limited. The key is left to a variable.
 * @param {import("./api.js").JobRequest} request
 * @param {[string, File][]} drawings
 */
export function curlCommand(request, drawings) {
  const key = currentKey() ? ['-H "Authorization: Bearer $TILEWRIGHT_KEY"'] : [];
  const files = drawings.map(([name, file]) => {
    if (file instanceof PastedCells) return `--form-string ${quoted(`${name}=${file.cells}`)}`;
    return `-F ${quoted(`${name}=@"${file.name.replace(/["\\]/g, "\\$&")}"`)}`;
  });
  const body = files.length ? ["-F 'job=<-'", ...files] : ["--data-binary @-"];
  const command = ["curl", ...key, ...body, quoted(`${location.origin}/v1/jobs`)].join(" ");
  return `${command} <<'END'\n${JSON.stringify(request)}\nEND\n`;
}
