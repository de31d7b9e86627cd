// Encoders written from the formats' descriptions. encodings.test.js holds the decoders to real tools' output too.
import { crc32 } from "node:zlib";
import { bytes } from "./support.js";

const wrap = (text, width) => `${text.match(new RegExp(`.{1,${width}}`, "gs")).join("\n")}\n`;
const codes = (data) => [...bytes(data)];

function sixBits(data, alphabet, padTo) {
  const bits = codes(data)
    .map((byte) => byte.toString(2).padStart(8, "0"))
    .join("");
  const groups = bits.padEnd(Math.ceil(bits.length / padTo) * padTo, "0").match(/.{6}/g);
  return groups.map((group) => alphabet[Number.parseInt(group, 2)]).join("");
}

export function xxencode(data, name) {
  const alphabet = "+-0123456789ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz";
  const lines = data.match(/.{1,45}/gs).map((line) => alphabet[line.length] + sixBits(line, alphabet, 24));
  return `begin 644 ${name}\n${lines.join("\n")}\n+\nend\n`;
}

export function btoaEncode(data) {
  const padded = bytes(data.padEnd(Math.ceil(data.length / 4) * 4, "\0"));
  let [text, xor, total, rotated] = ["", 0, 0, 0];
  for (const byte of padded) {
    xor ^= byte;
    total += byte + 1;
    rotated = (rotated * 2 + (rotated >>> 31) + byte) >>> 0;
  }
  for (let at = 0; at < padded.length; at += 4) {
    const word = padded.readUInt32BE(at);
    const digits = [4, 3, 2, 1, 0].map((power) => 33 + (Math.floor(word / 85 ** power) % 85));
    text += word === 0 ? "z" : String.fromCharCode(...digits);
  }
  const [size, e, s, r] = [data.length, xor, total, rotated].map((value) => value.toString(16));
  return `xbtoa Begin\n${wrap(text, 78)}xbtoa End N ${data.length} ${size} E ${e} S ${s} R ${r}\n`;
}

function yencLines(data) {
  const characters = codes(data).map((byte) => {
    const code = (byte + 42) & 255;
    return [0, 10, 13, 61].includes(code) ? `=${String.fromCharCode(code + 64)}` : String.fromCharCode(code);
  });
  let text = "";
  for (let at = 0; at < characters.length; at += 64) text += `${characters.slice(at, at + 64).join("")}\n`;
  return text;
}

const sum = (data) => crc32(bytes(data)).toString(16);

export const yenc = (data, name) =>
  `=ybegin line=64 size=${data.length} name=${name}\n${yencLines(data)}=yend size=${data.length} crc32=${sum(data)}\n`;

export function yencParts(data, name, size) {
  return data.match(new RegExp(`.{1,${size}}`, "gs")).map((part, index, { length }) => {
    const begin = `=ybegin part=${index + 1} total=${length} line=64 size=${data.length} name=${name}`;
    const range = `=ypart begin=${index * size + 1} end=${index * size + part.length}`;
    return `${begin}\n${range}\n${yencLines(part)}=yend size=${part.length} part=${index + 1} pcrc32=${sum(part)}\n`;
  });
}

function withCrc16(data) {
  let crc = 0;
  for (const byte of codes(data)) {
    crc ^= byte << 8;
    for (let bit = 0; bit < 8; bit++) crc = ((crc << 1) ^ (crc & 0x8000 ? 0x1021 : 0)) & 0xffff;
  }
  return data + String.fromCharCode(crc >> 8, crc & 255);
}

export function binhex(data, name, resource = "") {
  const long = ({ length }) => String.fromCharCode(0, 0, length >> 8, length & 255);
  const header = `${String.fromCharCode(name.length)}${name}\0TEXTttxt\0\0${long(data)}${long(resource)}`;
  const packed = [header, data, resource].map(withCrc16).join("").replaceAll("\x90", "\x90\0");
  const text = sixBits(packed, "!\"#$%&'()*+,-012345689@ABCDEFGHIJKLMNPQRSTUVXYZ[`abcdefhijklmpqr", 6);
  return `(This file must be converted with BinHex 4.0)\n${wrap(`:${text}:`, 64)}`;
}
