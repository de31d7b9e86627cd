import type { Utility } from "./call.js";
import { INSTALLER_UTILITIES } from "./registry-installers.js";

export type Loader = () => Promise<{ run: Utility }>;

const ARCHIVE_UTILITIES: Readonly<Record<string, Loader>> = {
  "[": () => import("./test.js"),
  base64: () => import("./base64.js"),
  cat: () => import("./cat.js"),
  chgrp: () => import("./chown.js"),
  chmod: () => import("./chmod.js"),
  chown: () => import("./chown.js"),
  cksum: () => import("./cksum.js"),
  cp: () => import("./cp.js"),
  echo: () => import("./echo.js"),
  egrep: () => import("./grep.js"),
  false: () => import("./false.js"),
  fgrep: () => import("./grep.js"),
  gettext: () => import("./gettext.js"),
  grep: () => import("./grep.js"),
  install: () => import("./install.js"),
  ln: () => import("./ln.js"),
  md5: () => import("./md5sum.js"),
  md5sum: () => import("./md5sum.js"),
  mkdir: () => import("./mkdir.js"),
  mkfifo: () => import("./mknod.js"),
  mknod: () => import("./mknod.js"),
  mv: () => import("./mv.js"),
  pwd: () => import("./pwd.js"),
  rm: () => import("./rm.js"),
  rmdir: () => import("./rmdir.js"),
  sed: () => import("./sed/index.js"),
  sha1sum: () => import("./md5sum.js"),
  sha256sum: () => import("./md5sum.js"),
  shar: () => import("./shar.js"),
  shasum: () => import("./md5sum.js"),
  sum: () => import("./sum.js"),
  sync: () => import("./sync.js"),
  test: () => import("./test.js"),
  touch: () => import("./touch.js"),
  true: () => import("./true.js"),
  uudecode: () => import("./uudecode.js"),
  wc: () => import("./wc.js"),
};

/** Every simulated program by name. Each loads on first use. */
export const UTILITIES: ReadonlyMap<string, Loader> = new Map<string, Loader>(
  Object.entries({ ...ARCHIVE_UTILITIES, ...INSTALLER_UTILITIES }),
);
