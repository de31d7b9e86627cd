import type { ByteString } from "../../core/bytes.js";
import type { Action } from "../../sandbox/actions.js";
import { WILDCARD } from "../../sandbox/wildcard.js";
import { converts, downloads, edits, effects, isUrl, reads, verifies, writes } from "./builders.js";
import type { CommandLine } from "./command-line.js";
import { looking, type Program, type Programs } from "./program.js";

const DIGESTS = "md5 sha1 sha224 sha256 sha384 sha512 sha3-256 sha3-512 rmd160 ripemd160 blake2b512";
const DIGEST_OPTIONS = DIGESTS.replace(/\S+/g, "-$&");
const CIPHERS = "aes128 aes256 aes-128-cbc aes-256-cbc aes-256-ctr des3 bf";
const CIPHER_OPTIONS = CIPHERS.replace(/\S+/g, "-$&");

function digests(line: CommandLine): Action[] {
  return line.inputs
    .filter(Boolean)
    .map((path) => (line.has("check") ? { does: "verify", path, isList: true } : { does: "digest", path }));
}

/** The data that a signature covers: the file after it, or the one whose name it extends. */
function signedBy([signature = "-", ...files]: readonly ByteString[]): Action[] {
  return verifies(files.length > 0 ? files : [...new Set([signature, signature.replace(/\.(?:asc|sig|sign)$/, "")])]);
}

function gpg(line: CommandLine): Action[] {
  const keyring = line.get("keyring") ?? line.get("homedir") ?? "~/.gnupg";
  const output = line.get("output");
  if (line.has("verify") || line.name === "gpgv") return signedBy(line.operands);
  if (line.has("receive-keys", "fetch-keys", "send-keys")) {
    const servers = line.has("fetch-keys") ? line.operands : [line.get("keyserver") ?? "a key server"];
    return line.has("send-keys") ? effects("upload", servers) : [...effects("download", servers), ...edits(keyring)];
  }
  if (line.has("show-keys") || /show-only/.test(line.get("import-options") ?? "")) return reads(line.operands);
  if (line.has("import")) return [...reads(line.operands), ...edits(keyring)];
  if (line.has("generate-key")) return edits(keyring);
  if (line.has("export-secret-keys")) return converts([keyring], output);
  if (line.has("export")) return writes([output ?? "-"]);
  if (line.has("fingerprint")) return [];
  const [from = "-"] = line.operands;
  // Given a file, most commands name their output after it.
  const beside = from === "-" || line.has("decrypt") ? "-" : `${from}.${line.has("armor") ? "asc" : "gpg"}`;
  if (line.has("decrypt", "dearmor")) return converts([from], output ?? beside);
  return converts([from], output ?? (from === "-" ? "-" : `${from.replace(/\.\w+$/, "")}${WILDCARD}`));
}

/** A sub-command of openssl that makes its output from its input. */
function openssl(harmless: string, more: Program = {}): Program {
  return {
    wholeWords: true,
    options: "-in= -out=",
    harmless,
    describe: (line) => converts([line.get("in") ?? "-"], line.get("out")),
    ...more,
  };
}

const GENERATES: Program = { describe: (line) => writes([line.get("out") ?? "-"]) };

function opensslDigest(line: CommandLine): Action[] {
  if (line.has("verify")) return verifies(line.inputs);
  return line.has("out") ? converts(line.inputs, line.get("out")) : digests(line);
}

function sshKeygen(line: CommandLine): Action[] {
  const file = line.get("f");
  if (line.has("Y")) return line.get("Y") === "verify" ? verifies(["-"]) : reads([file]);
  if (line.has("l", "y", "e", "F")) return reads([file]);
  if (line.has("R", "H")) return edits(file ?? "~/.ssh/known_hosts");
  if (line.has("A")) return writes([`/etc/ssh/ssh_host_${WILDCARD}`]);
  const key = file ?? `~/.ssh/id_${line.get("t") ?? WILDCARD}`;
  return writes([key, `${key}.pub`]);
}

export const CRYPTOGRAPHY: Programs = {
  "md5sum sha1sum sha224sum sha256sum sha384sum sha512sum b2sum b3sum gmd5sum gsha1sum gsha256sum gsha512sum shasum": {
    options: "-c,--check",
    harmless: "-bpstUwz -a,--algorithm= --binary --text --tag --zero --quiet --status --strict --warn --ignore-missing",
    describe: digests,
  },
  "md5 sha1 sha256 sha512": {
    options: "-c=",
    harmless: "-qr",
    asks: "-s=",
    describe: (line) => (line.has("c") ? verifies(line.inputs) : digests(line)),
  },
  digest: { harmless: "-v -a=", describe: digests },
  // Anyone can make a file that has a given sum of these kinds.
  "sum cksum": {
    options: "-a,--algorithm= -c,--check",
    harmless: "-rs --sysv --tag --untagged --quiet --status",
    describe: (line) => (/^(?:sha|blake)/.test(line.get("algorithm") ?? "") ? digests(line) : reads(line.operands)),
  },
  "gpg gpg1 gpg2 gpgv": {
    options: `-o,--output= --keyring= --homedir= --keyserver= --import-options= -a,--armor --verify --fetch-keys
      --recv,--recv-key,--recv-keys,--search-keys,--refresh-keys,--receive-keys --send-keys --import-ownertrust,--import
      --show-keys --fingerprint --export --export-secret-subkeys,--export-secret-keys -d,--decrypt --dearmour,--dearmor
      --gen-key,--full-gen-key,--quick-gen-key,--lsign-key,--sign-key,--edit-key,--delete-key,--delete-keys,--generate-key`,
    harmless: `-bcenqsv -ru= --batch --yes --no --quiet --verbose --no-tty --no-default-keyring --no-options --enarmor
      --with-colons --with-fingerprint --no-auto-check-trustdb --no-permission-warning --no-greeting --always-trust
      --sign --clearsign --detach-sign --encrypt --symmetric --dry-run --status-fd= --logger-fd= --command-fd=
      --keyid-format= --trust-model= --recipient= --local-user= --keyserver-options= --export-options= --passphrase=
      --passphrase-fd= --pinentry-mode= --cipher-algo= --digest-algo=`,
    looks: "-kK --list-keys --list-key --list-public-keys --list-secret-keys --list-sigs --list-packets",
    reads: "--passphrase-file=",
    describe: gpg,
  },
  openssl: {
    commands: {
      "version list help": looking("-avd"),
      [`dgst ${DIGESTS}`]: {
        wholeWords: true,
        options: "-out= -verify=",
        harmless: `${DIGEST_OPTIONS} -r -c -hex -binary -hmac= -keyform= -sigopt=`,
        reads: "-signature= -sign=",
        describe: opensslDigest,
      },
      [`enc base64 ${CIPHERS}`]: openssl(
        `${CIPHER_OPTIONS} -d -e -a -A -base64 -salt -nosalt -pbkdf2 -k= -K= -iv= -md= -iter= -pass=`,
        { reads: "-kfile=" },
      ),
      "rand genrsa genpkey dhparam ecparam passwd": openssl(
        `${CIPHER_OPTIONS} -hex -base64 -genkey -noout -dsaparam -1 -2 -5 -6 -apr1 -stdin -salt= -name= -algorithm=
        -pkeyopt= -passout=`,
        GENERATES,
      ),
      req: openssl(
        `${DIGEST_OPTIONS} -new -x509 -nodes -noenc -batch -utf8 -newkey= -days= -subj= -addext= -extensions=
        -pkeyopt= -passin= -passout=`,
        { ...GENERATES, reads: "-key= -config= -in=", writes: "-keyout=" },
      ),
      "x509 rsa ec pkey": openssl(
        `${DIGEST_OPTIONS} -req -noout -text -pubin -pubout -pubkey -fingerprint -subject -issuer -dates -enddate -hash
        -modulus -CAcreateserial -inform= -outform= -days= -checkend= -extensions= -set_serial= -passin=`,
        { reads: "-CA= -CAkey= -signkey= -extfile=" },
      ),
      pkeyutl: openssl("-pubin -rawin -inkey= -sigfile=", {
        options: "-in= -verify",
        describe: (line) => (line.has("verify") ? verifies([line.get("in") ?? "-"]) : undefined),
      }),
      s_client: {
        wholeWords: true,
        options: "-connect=",
        harmless: "-quiet -showcerts -brief -servername=",
        describe: (line) => {
          const address = line.get("connect") ?? line.operands[0] ?? WILDCARD;
          return [...effects("upload", [line.input?.trim() ? address : ""]), ...downloads(address, "-")];
        },
      },
    },
  },
  "minisign signify signify-openbsd": {
    options: "-V -C -m= -x=",
    harmless: "-HqQ -P=",
    reads: "-p=",
    describe: (line) =>
      line.has("V") ? verifies([line.get("m")]) : line.has("C") ? verifies(line.operands) : undefined,
  },
  cosign: {
    commands: {
      version: looking(),
      "verify-blob verify-blob-attestation": {
        options: "--signature,--certificate,--cert,--bundle,--key=",
        harmless: `--offline --new-bundle-format --certificate-identity= --certificate-identity-regexp= --type=
          --certificate-oidc-issuer= --certificate-oidc-issuer-regexp= --certificate-github-workflow-repository=`,
        describe: (line) => [...effects("download", line.all("key").filter(isUrl)), ...verifies(line.operands)],
      },
    },
  },
  codesign: {
    options: "-s,--sign= --remove-signature -v,--verify",
    harmless: "-df --display --force --deep --strict --verbose=?",
    describe: (line) => {
      if (line.has("sign", "remove-signature")) return writes(line.operands, "edit");
      // Any signature passes unless a requirement is given, so this verifies no download.
      return reads(line.operands);
    },
  },
  "ssh-keygen": { options: "-AeHly -fFRtY=", harmless: "-oqv -abCEImnNPs=", describe: sshKeygen },
};
