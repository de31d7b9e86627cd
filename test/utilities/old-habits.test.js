import { describe, expect, test } from "vitest";
import { outputs, simulate } from "./support.js";

outputs(
  "what worked on the author's system",
  [
    ['test 24 -eq "`wc -c five`"; echo $?', "0\n"],
    ["test 24 -ne `wc -c five`; echo $?", "1\n"],
    ['[ "`wc -c < five`" != "      24" ]; echo $?', "1\n"],
    ['[ "24" != "      24" ]; echo $?', "0\n"],
    ["wc five", "       5       5      24 five\n"],
    [String.raw`echo 'printf("a\n");'`, 'printf("a\\n");\n'],
    [String.raw`echo -e 'a\tb\0101'`, "a\tbA\n"],
    [String.raw`echo "begin 644 probe\n \nend" | uudecode; ls probe`, "probe\n"],
    ["tail +22c five", "ve\n"],
    ["touch 2>&1 | fgrep -c mmdd", "1\n"],
    [
      "chmod 100755 five; touch -t 198503041200 five; ls -ln five",
      "-rwxr-xr-x 1 1000 1000       24 Mar  4  1985 five\n",
    ],
    ["gettext -s 'x -' a; gettext domain b", "x - a\nb"],
    ["md5 -q /dev/null", "d41d8cd98f00b204e9800998ecf8427e\n"],
  ],
  { real: false },
);

describe("touch", () => {
  test.each([
    ["0304120585", "1985-03-04T12:05:00Z"],
    ["-am 030412051985.07", "1985-03-04T12:05:07Z"],
    ["-am 03041205100", "2000-03-04T12:05:00Z"],
    ["-am 0304120519101.07", "2001-03-04T12:05:07Z"],
    ["-m -t 8503041205", "1985-03-04T12:05:00Z"],
    ["-t 0103041205", "2001-03-04T12:05:00Z"],
    ["-am -t 200112312359.59", "2001-12-31T23:59:59Z"],
    ["-d '1999-02-03 04:05:06 -0130'", "1999-02-03T05:35:06Z"],
    ["-d 'Wed, 3 Feb 1999 04:05:06 GMT'", "1999-02-03T04:05:06Z"],
    ["-d 'Wed Feb  3 04:05:06 UTC 1999'", "1999-02-03T04:05:06Z"],
    ["-d @86400", "1970-01-02T00:00:00Z"],
  ])("%s sets the time and makes no other file", async (date, expected) => {
    const { files } = await simulate(`touch ${date} five; touch -r five copy`);
    expect(Object.keys(files).sort()).toEqual(["copy", "five", "out"]);
    expect([files.five.mtime, files.copy.mtime]).toEqual(Array(2).fill(Date.parse(expected) / 1000));
  });

  test.each(["03041205", "-a 0304120585", "-t 198502311200"])("%s leaves the time open", async (date) => {
    expect((await simulate(`touch ${date} five`)).files.five.mtime).toBeUndefined();
  });

  test("a number that is no date is a name", async () => {
    expect(Object.keys((await simulate("touch 99999999 five")).files)).toContain("99999999");
  });
});
