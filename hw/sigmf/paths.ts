/** The two files of a SigMF recording, given the name of either or the name that they share. */
export function sigmfPaths(path: string): { meta: string; data: string } {
  const base = path.replace(/\.(sigmf-(meta|data))?$/i, "");
  return { meta: `${base}.sigmf-meta`, data: `${base}.sigmf-data` };
}
