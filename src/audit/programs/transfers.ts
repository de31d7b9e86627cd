import type { ByteString } from "../../core/bytes.js";
import type { Action } from "../../sandbox/actions.js";
import { WILDCARD } from "../../sandbox/wildcard.js";
import {
  converts,
  fileOf,
  fillsFolder,
  isNamed,
  isUrl,
  prints,
  reads,
  savedIn,
  unknown,
  within,
  writes,
} from "./builders.js";
import type { CommandLine } from "./command-line.js";
import type { Programs } from "./program.js";

/** A word that is wholly unknown, beside a URL, is far more likely a variable of options than a second URL. */
function urlsIn(words: readonly ByteString[]): ByteString[] {
  // A bare path names no host, and is refused.
  const addresses = words.filter((word) => word !== "" && !/^\/[^/\x1a]/.test(word));
  const known = addresses.filter(isNamed);
  return known.length > 0 ? known : addresses.slice(0, 1);
}

/** The answer to an upload is a download too, but one that matters only if it is kept or run. */
export function transfer(url: ByteString, sends: boolean, to: ByteString): Action[] {
  return [
    { does: "effect", effect: sends ? "upload" : "download", target: url },
    { does: "fetch", url, to },
  ];
}

function byHttp(url: ByteString, sends: boolean, to: ByteString): Action[] {
  const file = /^file:(?:\/\/[^/]*)?(\/.*)/is.exec(url)?.[1];
  if (file !== undefined) return sends ? writes([file]) : converts([file], to);
  // An address without a scheme is fetched by plain http.
  const isPlain = !isUrl(url) && /^[\w.-]+\.\w+(?:[:/]|$)/.test(url);
  return transfer(url, sends, to).map((action) => (isPlain ? { ...action, insecure: true } : action));
}

/** The files whose content goes into curl's request. */
function filesSent(line: CommandLine): (ByteString | undefined)[] {
  const match = (pattern: RegExp, ...keys: string[]) =>
    line.all(...keys).flatMap((data) => pattern.exec(data)?.[1] ?? []);
  return [
    ...line.all("upload-file").filter((path) => path !== "."),
    ...match(/^@(.+)/s, "data", "header"),
    ...match(/^[^=@]*@(.+)/s, "data-urlencode", "url-query"),
    ...match(/^[^=]*=[@<]"?([^;"]+)/s, "form"),
  ];
}

function writesOut(line: CommandLine, format: ByteString): Action[] {
  if (/^@|%output\{/.test(format)) return unknown(line);
  return prints(format.replace(/%\{\w+\}/g, WILDCARD).replaceAll("\\n", "\n"));
}

function curl(line: CommandLine): Action[] {
  const files = filesSent(line);
  const hasBody = line.has("data", "data-raw", "data-urlencode", "form") && !line.has("get");
  const sends = files.length > 0 || hasBody || line.has("upload-file");
  const outputs = line.given.filter(({ key }) => key === "output" || key === "remote-name");
  const folder = line.get("output-dir");
  const placeOf = (url: ByteString, index: number): ByteString => {
    const output = outputs[index];
    if (output?.key === "output") return output.value === "-" ? "-" : within(folder, output.value);
    if (!output && !line.has("remote-name-all")) return "-";
    return savedIn(folder, line.has("remote-header-name") ? WILDCARD : url);
  };
  // A file of options may hold any URL.
  const urls = urlsIn([...line.operands, ...line.all("url"), ...(line.has("config") ? [WILDCARD] : [])]);
  return [
    ...reads([...files, ...line.all("config"), ...line.all("cookie").filter((cookie) => !cookie.includes("="))]),
    ...reads([line.has("netrc") ? "~/.netrc" : undefined]),
    ...urls.flatMap((url, index) => byHttp(url, sends, placeOf(url, index))),
    ...line.all("write-out").flatMap((format) => writesOut(line, format)),
    ...writes(line.all("dump-header").filter((path) => path !== "-")),
  ];
}

function wget(line: CommandLine): Action[] {
  const output = line.has("spider") ? "/dev/null" : line.get("output-document");
  const folder = line.get("directory-prefix");
  const urls = [...urlsIn(line.operands), ...(line.has("input-file") ? [WILDCARD] : [])];
  const sends = line.has("post-data", "post-file");
  return urls.flatMap((url) => {
    if (line.has("recursive") && output === undefined) return fillsFolder(url, folder ?? ".");
    return byHttp(url, sends, output ?? savedIn(folder, line.has("content-disposition") ? WILDCARD : url));
  });
}

function savesEach(line: CommandLine): Action[] {
  return urlsIn(line.operands).flatMap((url) =>
    byHttp(url, false, line.get("output") === "-" ? "-" : within(line.get("dir"), line.get("output") ?? fileOf(url))),
  );
}

export const TRANSFERS: Programs = {
  curl: {
    options: `-o,--output= -O,--remote-name --remote-name-all -J,--remote-header-name --output-dir= --url= -G,--get
      -d,--data-ascii,--data-binary,--json,--data= --form-string,--data-raw= --data-urlencode= --url-query= -F,--form=
      -T,--upload-file= -H,--proxy-header,--header= -b,--cookie= -n,--netrc-optional,--netrc -w,--write-out=
      -D,-c,--cookie-jar,--trace,--trace-ascii,--stderr,--etag-save,--dump-header=`,
    harmless: `-#0146afgiIjlLNpqRsSvZ -ACemruUxXyYz= --fail --fail-early --fail-with-body --silent --show-error
      --location --location-trusted --verbose --progress-bar --no-progress-meter --head --include --globoff --disable
      --compressed --create-dirs --ipv4 --ipv6 --http1.0 --http1.1 --http2 --http3 --tlsv1 --tlsv1.0 --tlsv1.1 --tlsv1.2
      --tlsv1.3 --ssl --ssl-reqd --ssl-no-revoke --ssl-revoke-best-effort --cert-status --no-buffer --no-keepalive
      --no-clobber --remove-on-error --remote-time --retry-all-errors --retry-connrefused --parallel --path-as-is --raw
      --basic --digest --anyauth --ntlm --negotiate --post301 --post302 --post303 --ftp-pasv --disable-epsv --list-only
      --tcp-nodelay --tcp-fastopen --user-agent= --continue-at= --referer= --max-time= --range= --user= --proxy-user=
      --proxy= --noproxy= --socks5= --socks5-hostname= --request= --speed-time= --speed-limit= --time-cond= --retry=
      --retry-delay= --retry-max-time= --connect-timeout= --keepalive-time= --proto= --proto-redir= --proto-default=
      --ciphers= --tls13-ciphers= --tls-max= --max-redirs= --max-filesize= --limit-rate= --interface= --doh-url=
      --dns-servers= --oauth2-bearer= --aws-sigv4= --cacert= --capath= --pinnedpubkey= --parallel-max= --etag-compare=`,
    asks: "-V,--version -M,--manual -h",
    looks: "--help",
    reads: "--netrc-file= --key= -E,--cert=",
    insecure: "-k --insecure --proxy-insecure --doh-insecure",
    // With these, the URL does not say whom it talks to, or what it asks for.
    unknown: "-K,--config= --resolve= --connect-to= --unix-socket= --abstract-unix-socket= -Q,--quote= -:,--next",
    describe: curl,
  },
  "wget wget2": {
    options: `-O,--output-document= -P,--directory-prefix= --spider --body-data,--post-data= -e,--execute=
      -r,-m,-p,--mirror,--page-requisites,--recursive --trust-server-names,--content-disposition`,
    // -nv, -nc and their like are one option with a value.
    harmless: `-46cdEkLNqSvx -AlnQRtTUw= --quiet --verbose --no-verbose --debug --continue --timestamping --no-clobber
      --show-progress --server-response --inet4-only --inet6-only --https-only --no-cache --no-cookies --no-config
      --no-dns-cache --no-proxy --no-hsts --no-netrc --no-parent --no-directories --no-host-directories --no-iri
      --no-use-server-timestamps --retry-connrefused --content-on-error --auth-no-challenge --unlink --progress=
      --tries= --timeout= --dns-timeout= --connect-timeout= --read-timeout= --wait= --waitretry= --limit-rate=
      --retry-on-http-error= --user-agent= --header= --referer= --user= --password= --http-user= --http-password=
      --proxy-user= --proxy-password= --method= --max-redirect= --secure-protocol= --ciphers= --compression= --level=
      --ca-certificate= --ca-directory= --prefer-family= --cut-dirs= --accept= --reject=`,
    asks: "-V,--version -h,--help",
    reads: "-i,--input-file= --body-file,--post-file= --load-cookies= --certificate= --private-key=",
    writes: "-o,--output-file= -a,--append-output= --save-cookies=",
    insecure: "--no-check-certificate",
    unknown: "--config= --use-askpass=",
    abbreviates: true,
    besides: (line) =>
      line.all("execute").every((setting) => /^(?:robots|\w+_proxy|check.?certificate) *=/.test(setting))
        ? []
        : undefined,
    isInsecure: (line) => line.all("execute").some((setting) => /^check.?certificate *= *(?:off|quiet)/.test(setting)),
    describe: wget,
  },
  fetch: {
    options: "-o,--output=",
    harmless: "-146aAFlmpqrRv -Tw= --quiet --retry --timeout= --user-agent=",
    insecure: "--no-verify-peer --no-verify-hostname",
    describe: savesEach,
  },
  aria2c: {
    options: "-o,--out,--output= -d,--dir= --check-certificate=?",
    harmless: `-cq -jkmsx= --continue=? --quiet=? --allow-overwrite=? --auto-file-renaming=? --split= --max-tries=
      --max-connection-per-server= --min-split-size= --console-log-level= --summary-interval= --file-allocation=`,
    isInsecure: (line) => line.get("check-certificate") === "false",
    describe: savesEach,
  },
  axel: {
    options: "-o,--output=",
    harmless: "-aqv -nHTU= --alternate --quiet --num-connections=",
    insecure: "-k,--insecure",
    describe: savesEach,
  },
  // BSD's ftp fetches a URL. Given only a host, it obeys commands that are not followed.
  ftp: {
    options: "-o,--output=",
    harmless: "-46inmMpvV",
    describe: (line) => (line.operands.every(isUrl) && line.operands.length > 0 ? savesEach(line) : undefined),
  },
  "lynx links elinks w3m": {
    harmless: "-dump -source -dump_source -nolist",
    wholeWords: true,
    describe: ({ operands }) => urlsIn(operands).flatMap((url) => byHttp(url, false, "-")),
  },
};
