// Writes share archives of every family, for tests alone. It shares no code with the decoder.
// The TPU programs are this project's own; each has the features by which its family is known.

const OPEN = 'in_name := GET_INFO(COMMAND_LINE, "file_name"); text := CREATE_BUFFER("text", in_name);\n';
const SAVE = 'WRITE_FILE(text, GET_INFO(COMMAND_LINE, "output_file")); QUIT;\n';
const EACH_LINE = "POSITION(BEGINNING_OF(text)); LOOP EXITIF MARK(NONE) = END_OF(text);\n";
const JOIN = "APPEND_LINE; MOVE_HORIZONTAL(-CURRENT_OFFSET);";
const DECIMAL = "COPY_TEXT(ASCII(INT(ERASE_CHARACTER(3))));";
const DIGIT = '(INDEX("0123456789ABCDEF", ERASE_CHARACTER(1)) - 1)';

const unescaping = (action) =>
  `POSITION(BEGINNING_OF(text)); LOOP tick := SEARCH("\`", FORWARD); EXITIF tick = 0;\nPOSITION(tick); ERASE(tick);\n${action}\nENDLOOP;\n`;
const joining = (flag) => `${flag} := 0; ${EACH_LINE}x := ERASE_CHARACTER(1); IF ${flag} = 1 THEN ${JOIN} ENDIF;\n`;
const SHAR = `${joining("more")}IF x <> "V" THEN more := 0; ELSE more := 1; ENDIF; MOVE_VERTICAL(1); ENDLOOP;\n`;
const SHARE_6 = `${joining("i_append_line")}i_append_line := INDEX("V", x); MOVE_VERTICAL(1); ENDLOOP;\n`;
const share7 = (action) =>
  `PROCEDURE Unpacker\n${EACH_LINE}IF ERASE_CHARACTER(1) = "V" THEN ${JOIN} ENDIF;\nMOVE_VERTICAL(1); ENDLOOP;\n${unescaping(action)}ENDPROCEDURE;\n${OPEN}Unpacker;\n`;

function share8({ runs, references, blanks }) {
  const cases = [
    "['`']: COPY_TEXT(ASCII(GetHex));",
    runs && "['&']: count := GetHex; COPY_TEXT(ASCII(GetHex) * count);",
    references === "record" &&
      "['\\']: back := GetHex; COPY_TEXT(SUBSTR(CURRENT_LINE, CURRENT_OFFSET - back + 1, GetHex));",
    references === "file" &&
      "['\\']: back := GetHex; count := GetHex; here := MARK(NONE); MOVE_HORIZONTAL(-back);\nfirst := MARK(NONE); MOVE_HORIZONTAL(count - 1); span_of := CREATE_RANGE(first, MARK(NONE));\nPOSITION(here); COPY_TEXT(span_of);",
    blanks === "escaped" && "[' ']: ERASE_CHARACTER(1);",
  ];
  return `PROCEDURE GetHex\nhigh := ${DIGIT};\nRETURN 16 * high + ${DIGIT};\nENDPROCEDURE;
${OPEN}${EACH_LINE}IF ERASE_CHARACTER(1) = "V" THEN APPEND_LINE; ENDIF;
LOOP EXITIF CURRENT_OFFSET = LENGTH(CURRENT_LINE); c := ERASE_CHARACTER(1);\nCASE c FROM ' ' TO '\`'
${cases.filter(Boolean).join("\n")}\n[INRANGE, OUTRANGE]: COPY_TEXT(c);\nENDCASE; ENDLOOP; MOVE_HORIZONTAL(1); ENDLOOP;\n`;
}

const eight = (banner, options) => ({ banner, version: 8, base: 16, ...options, program: share8(options) });

export const FAMILIES = {
  "shar-4": { banner: "VMS_SHAR V-4.03", version: 4, program: OPEN + SHAR },
  "shar-5": {
    banner: "VMS_SHAR V-5.04",
    version: 5,
    base: 10,
    program: OPEN + SHAR + unescaping(`IF CURRENT_CHARACTER = "\`" THEN MOVE_HORIZONTAL(1);\nELSE ${DECIMAL} ENDIF;`),
  },
  "share-6": { banner: "VMS_SHARE V06.10", version: 6, base: 10, program: OPEN + SHARE_6 + unescaping(DECIMAL) },
  "share-7.1": { banner: "VMS_SHARE Version 7.1-001", version: 7, base: 10, program: share7(DECIMAL) },
  "share-7.2": {
    banner: "VMS_SHARE Version 7.2-007",
    version: 7,
    base: 16,
    program: share7(`high := ${DIGIT};\nCOPY_TEXT(ASCII(16 * high + ${DIGIT}));`),
  },
  "share-8-escaped-blanks": eight("VMS_SHARE Version 8.1", { blanks: "escaped" }),
  "share-8-raw-blanks": eight("VMS_SHARE Version 8.4", {}),
  "share-8-runs": eight("VMS_SHARE Version 8.4", { runs: true }),
  "share-8-references": eight("VMS_SHARE Version 8.4", { runs: true, references: "record" }),
  "share-8-far-references": eight("VMS_SHARE Version 8.2", { runs: true, references: "file", blanks: "escaped" }),
};

export function checksum(records) {
  let sum = 0n;
  for (const record of records) {
    const bytes = Buffer.from(record, "latin1");
    const whole = bytes.length - (bytes.length % 4);
    for (let at = 0; at < whole; at += 4) sum ^= BigInt(bytes.readUInt32LE(at));
    for (const byte of bytes.subarray(whole)) sum = (sum + BigInt(byte)) % 2n ** 32n;
  }
  return Number(sum);
}

const hex = (number) => number.toString(16).toUpperCase().padStart(2, "0");

function escaped({ base }, character) {
  const code = character.charCodeAt(0);
  return `\`${base === 16 ? hex(code) : String(code).padStart(3, "0")}`;
}

function literal(family, character) {
  if (family.version === 4) return character;
  if (family.version === 5 && character === "`") return "``";
  const special = family.version === 8 ? /[^ -~]|[`&\\[\]]/ : /[^ -~]|[`[\]]/;
  const isBlank = character === " " && family.blanks === "escaped";
  return special.test(character) || isBlank ? escaped(family, character) : character;
}

/** The tokens of one record. `earlier` is the text before it, with U+0100 for the end of each record. */
function tokensOf(family, record, earlier) {
  const tokens = [];
  for (let at = 0; at < record.length; ) {
    const window = ((family.references === "file" ? earlier : "") + record.slice(0, at)).slice(-255);
    let match = 0;
    while (family.references && at + match < record.length && window.includes(record.slice(at, at + match + 1)))
      match++;
    let run = 1;
    while (family.runs && run < 255 && record[at + run] === record[at]) run++;
    if (run >= 6) tokens.push(`&${hex(run)}${hex(record.charCodeAt(at))}`);
    else if (match >= 6)
      tokens.push(`\\${hex(window.length - window.indexOf(record.slice(at, at + match)))}${hex(match)}`);
    else tokens.push(literal(family, record[at]));
    at += run >= 6 ? run : match >= 6 ? match : 1;
  }
  return tokens;
}

/** Before version 8 a line is cut wherever it is full, even inside an escape. */
function wrap(family, tokens, width) {
  const pieces = [""];
  const protect = () => {
    if (family.version >= 6) pieces.push(pieces.pop().replace(/ $/, () => escaped(family, " ")));
  };
  for (const unit of family.version === 8 ? tokens : tokens.join("")) {
    if (pieces.at(-1).length + unit.length > width) {
      protect();
      pieces.push("");
    }
    pieces[pieces.length - 1] += unit;
  }
  protect();
  const last = family.version < 7 ? pieces.length - 1 : 0;
  return pieces.map((piece, index) => (index === last ? "X" : "V") + piece);
}

function encodeRecords(family, records, width = 76) {
  let earlier = "";
  return records.flatMap((record) => {
    const lines = wrap(family, tokensOf(family, record, earlier), width);
    earlier = `${earlier}${record}\u0100`.slice(-255);
    return lines;
  });
}

function prologue(family, members, program) {
  const { version, banner } = family;
  const list =
    version < 7
      ? [`It contains the following ${members.length} files:`, ...members.map(({ name }) => `    ${name}`)]
      : ["THE FOLLOWING FILE(S) WILL BE CREATED:", ...members.map(({ name }, index) => `    ${index + 1}. ${name}`)];
  const head = [`A sample, as if created by ${banner}`, ...list, ""].map((line) => `$! ${line}`.trim()).join("\n");
  const edit = "$ edit/tpu/nosection/nodisplay/command=sys$input";
  if (version < 7) {
    const [routine, work, sum] = oldNames(family);
    return `${head}\n$ if f$getsyi("version") .ges "V4.4" then goto start\n$ exit 44\n$${routine}:
${edit}/output='file_is' -\n    ${work}\n${program}${SAVE}$ delete ${work};*\n$ checksum 'file_is
$ if ${sum} .ne. checksum$checksum then write sys$output "''file_is' is damaged"\n$ return\n$start:`;
  }
  const convert = `$ if p3 .eqs. "" then goto done\n$ rename 'p1' 'f'\n$ open/write layout &f\n$ write layout "RECORD"
$ write layout p3\n$ close layout\n$ convert/fdl=&f 'f'-1 'p1'\n$done:\n`;
  return `${head}\n$ f = f$parse("SAMPLE", "SYS$SCRATCH:." + f$getjpi("", "PID"))\n$ goto start\n$unpack: subroutine
$ folder = f$parse(p1,,, "DIRECTORY")\n$ if f$parse(p1) .eqs. "" then create/directory 'folder'
${edit} 'f'/output='p1'\n${program}${SAVE}${version === 8 ? convert : ""}$ delete 'f'*\n$ checksum 'p1'
$ if checksum$checksum .nes. p2 then write sys$error "''p1' is damaged"\n$ endsubroutine\n$start:`;
}

function oldNames({ version }) {
  return version === 6
    ? ["UNPACK_FILE", "VMS_SHARE_DUMMY.DUMMY", "CHECKSUM_IS"]
    : ["Convert_File", "VMS_SHAR_DUMMY.DUMMY", "Check_Sum_is"];
}

function memberLines(family, { name, records, attributes = "", lines, sum = checksum(records) }, width) {
  const data = lines ?? encodeRecords(family, records, width);
  if (family.version >= 7) {
    return ["$ create 'f'", ...data, `$ call unpack ${name} ${sum}${family.version === 8 ? ` "${attributes}"` : ""}`];
  }
  const [routine, work, symbol] = oldNames(family);
  return [`$ FILE_IS = "${name}"`, `$ ${symbol} = ${sum}`, `$ COPY SYS$INPUT ${work}`, ...data, `$ GOSUB ${routine}`];
}

function seam({ version }, number, nextLine) {
  if (nextLine[0] === "$") return [`$ GOTO PART${number + 1}`, `$PART${number + 1}:`];
  if (version === 6) {
    return [`-+-+-+-+-+ End of part ${number} +-+-+-+-+-`, `+-+-+-+ Beginning of part ${number + 1} +-+-+-+`];
  }
  const [end, start] = ["+-".repeat(8), "-+".repeat(8)];
  return [`${end}  END  OF PART ${number} ${end}`, `${start} START OF PART ${number + 1} ${start}`];
}

/**
 * The text of each part. A member is `{ name, records }`; `lines` and `sum` override what is written for it.
 * `splitBefore(line, index)` says where a new part begins; VMS_SHAR can split only between members.
 */
export function share(familyName, members, { width, splitBefore = () => false, tpu = "" } = {}) {
  const family = FAMILIES[familyName];
  const parts = [[prologue(family, members, family.program + tpu)]];
  members
    .flatMap((member) => memberLines(family, member, width))
    .forEach((line, index) => {
      if ((family.version >= 6 || line.startsWith("$ FILE_IS")) && splitBefore(line, index)) {
        const [end, start] = seam(family, parts.length, line);
        parts.at(-1).push(end);
        parts.push([start]);
      }
      parts.at(-1).push(line);
    });
  parts.at(-1).push("$ exit");
  return parts.map((lines) => `${lines.join("\n")}\n`);
}

/** A part as it came by news, with a signature that looks like data and commands. */
export function posted(text, index, { length }) {
  const headers = `From: poster@example.invalid\nSubject: sample, part ${index + 1} of ${length}\n\nVery short prose.\n\n`;
  return `${headers}${text}-- \nXavier Example\n$HOME is where the heart is\n`;
}
