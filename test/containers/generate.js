import { mutateAr, soundAr, writeAr } from "./ar.js";
import { mutateCpio, soundCpio, writeCpio } from "./cpio.js";
import { randomOf } from "./random.js";
import { mutateTar, soundTar, writeTar } from "./tar.js";
import { mutateZip, soundZip, writeZip } from "./zip.js";

/** Each use is a command for the archive `p`. A peer is a program that a host may have under the command's name. */
const tar = {
  ...{ name: "tar", sound: soundTar, mutate: mutateTar, write: writeTar },
  uses: ["tar -xof", "tar -xof", "tar -xof", "tar -xokf", "tar -xoif", "tar --strip-components=1 -xof"],
  peers: (use) => (use.endsWith("-xof") ? [use, `bsd${use}`] : [use]),
};
const zip = {
  ...{ name: "zip", sound: soundZip, mutate: mutateZip, write: writeZip },
  uses: ["unzip -qo", "unzip -qo", "unzip -qo", "unzip -q", "unzip -qn", "unzip -qoj"],
  peers: (use) => [use],
};
const cpio = {
  ...{ name: "cpio", sound: soundCpio, mutate: mutateCpio, write: writeCpio },
  uses: ["cpio -idu <", "cpio -idu <", "cpio -idm <"],
  peers: (use) => (use === "cpio -idu <" ? [use, "bsdtar -xof"] : [use]),
};
const ar = { name: "ar", sound: soundAr, mutate: mutateAr, write: writeAr, uses: ["ar x"], peers: (use) => [use] };

const FORMATS = [tar, zip, cpio, tar, zip, ar, tar, zip];

/** The case for a seed. `keeps` chooses among its mutations, by their number. */
export function caseOf(seed, keeps = () => true) {
  const format = FORMATS[seed % FORMATS.length];
  const random = randomOf(seed);
  const model = format.sound(random);
  const use = random.pick(format.uses);
  const count = random.pick([1, 1, 2, 2, 3]);
  for (let index = 0; index < count; index++) {
    const own = randomOf(random.below(2 ** 30));
    if (keeps(index)) format.mutate(model, own);
  }
  return { seed, format: format.name, use, peers: format.peers(use), archive: format.write(model), model };
}
