import type { ByteString } from "../core/bytes.js";

export interface MemberName {
  /** Empty for the current folder, which is not a member itself. */
  readonly name: ByteString;
  /** The leading text that was removed to keep the member inside the folder where it is unpacked. */
  readonly removed: ByteString;
}

/** The name under which a path is packed. As in tar, a root and everything up to the last `..` are removed. */
export function memberName(path: ByteString): MemberName {
  const components = path.split("/");
  const climbed = components.lastIndexOf("..") + 1;
  const name = components.slice(climbed).filter((component) => component !== "" && component !== ".");
  const root = path.startsWith("/") ? "/" : "";
  return { name: name.join("/"), removed: climbed > 0 ? `${components.slice(0, climbed).join("/")}/` : root };
}
