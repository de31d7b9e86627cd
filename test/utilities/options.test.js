// Every simulated option of every program, compared with the real one. A row that is only a script has that as its judge.
import { everyOptionIsCompared } from "./declarations.js";
import { outputs } from "./support.js";

const table = (title, rows, peers) => outputs(title, rows, { shell: "bash", peers });
const TREE = "mkdir -p d/e; echo one > d/a.c; echo two > d/e/b.h; ln -s five l;";
const DATED = "touch -t 199001010000 old; touch -t 199501010000 new;";
const MODES = "stat -c '%a %n'";

table("bash's own echo, printf and test", [
  String.raw`echo -n 'a\tb' ; echo -e '\0101\101\x41\u41\E\z'; echo -eE '\n'; echo -e 'a\cb'; echo -- -n`,
  String.raw`printf '%q %q %q %.2Q %5q|' 'a b' '' "$(printf 'a\tb')" 'a b' '~'`,
  String.raw`printf '%b|%b' '\1\0101\"' 'a\cb' z; printf '\"\?\e\c'`,
  String.raw`printf '%.20f %#.0f %g %#g %e %G\n' 0.1 2 1e-5 1 0x1p4 inf`,
  `printf '%d %u %d %#x %#o|' 99999999999999999999 -1 "'a" 0 8; printf %d 1x; echo $?; printf a%zb; echo $?`,
  `export TZ=UTC; printf '%(%F %T)T|%8.4(%Y%m)T|' 86400 0; printf -x; echo $?`,
  't() { test "$@"; printf $?; }; t 1 -eq "1 a"; t 1 -eq 1 a; t -t; t -a five; t ! -a a; t "(" -n ")"; t a -a -z ""',
  't() { test "$@"; printf $?; }; for o in b c d e f g G h k L n O p r s S t u w x z; do t -$o five; done',
  `${DATED} for o in ef nt ot; do [ new -$o old ]; printf $?; done; [ five -nt new ]; echo $?`,
  "for o in eq ne lt le gt ge; do [ 1 -$o 2 ]; printf $?; done",
  "a=; set -f; test -v a; echo $?; test -v b; echo $?; test -o noglob; echo $?; test -R a; echo $?",
]);

table("the environment", [
  "export A=1; B=2; env | grep '^[AB]='; printenv A B; echo $?; printenv -0 A",
  "export A=1; env -u A printenv A; echo $?; env B=2 printenv B; env -i -0 C=3 D=4",
]);

table("lines and columns", [
  String.raw`printf 'a\t\1\n\n\n\351' > f; for o in n b s v E T A e t; do cat -$o f; done`,
  "head -n 1 -q five five; tail -c 2 -v five; head -c 1kB five",
  "{ head -n 1; cat; } < five; cat five | { head -n 1; cat; }",
  "wc five; wc -lw < five; cat five | wc -mc; wc -c five five",
  "cut -b 2- five; cut -d e -f 1 -s five; cut -c 1,3 --complement --output-delimiter=+ five",
  "tr -c 'e\\n' x < five; tr -d e < five; tr -s e < five; tr -t one 12 < five; tr '[=e=]' x < five",
  "uniq -c -w 1 five; uniq -d -s 9 five; uniq -u -f 1 five; printf 'a\\nA\\n' | uniq -i",
  "tac five; printf a:b:c | tac -s :",
  "paste five - < five; paste -s -d ',\\n' five; paste - - < five",
  "nl five; nl -b a -n rz -w 3 -s : -v 5 -i 2 five",
  "sort five > a; sed 2d a > b; comm a b; comm -1 a b; comm -23 a b",
  "echo 'one two three' | fold -w 5 -s; printf 'a\\tb' | fold -2 -b",
  "seq 3; seq -s , 5 -2 0; seq -w -1 10; seq 1 .5 2; seq -f x%03g 2",
  "yes | head -n 2; yes a b | head -c 9; yes | head -n 100000 | wc -l",
  "cat /dev/zero | head -c 2; yes | head -n 1",
  "echo a | tee x; echo b | tee -a x; cat x",
  "split -l 2 -a 1 -d five; split -b 20 five y; head x? y??",
  "dd if=five bs=2 skip=1 count=2 status=none; dd ibs=5 obs=3 conv=sync < five | wc -c",
  "echo X | dd of=five seek=1 oflag=seek_bytes conv=notrunc; dd if=five skip=1 count=5 iflag=skip_bytes,count_bytes",
  "dd if=/dev/zero bs=1k count=2 | wc -c; head -c 3 /dev/urandom | wc -c",
  "echo 'a b' > x; echo 'A  b' > y; for o in '-i -b' '-i -w' '-a -q'; do diff $o x y; echo $?; done",
  "sed 1d five > x; diff -u five x > /dev/null; echo $?; diff -c five five; echo $?",
  "sed 3d five > x; cmp five x; cmp -s five x; echo $?; cmp -n 4 five x; echo $?",
  "basename -a a/b c/d; basename -s .c a.c",
  "echo a b c | xargs -n 2; printf 'a b\\0' | xargs -0 -I {} echo {}-{}; printf a:b | xargs -d : -t 2>&1; xargs -r echo x < /dev/null",
]);

table(
  "rev and the dumps",
  [
    "rev five",
    "od five; for o in a b c d i l o s x; do od -$o -N 9 five; done",
    "od -A n -t x1z -t c -j 3 -w8 five; head -c 64 /dev/zero > z; od -A x z; od -v -A d z",
    "hexdump five; for o in C b c d o x; do hexdump -$o -s 3 five; done",
    `hexdump -n 4 -e '"%08x"' < five; hexdump -v -e '/1 "%02x"' five; head -c 64 /dev/zero | hexdump -C`,
    "xxd five; xxd -u -c 5 -g 1 -s 2 -l 9 five; xxd -p five | xxd -r -p",
  ],
  ["rev", "hexdump", "xxd"],
);

table("sort", [
  String.raw`printf ' b\nA\n_a\n\1c\n10\n9\n' > f; for o in b d f i n r; do sort -$o f; done`,
  String.raw`printf '1.10\n1.9\n1.9~rc1\n1.9.tar\n' | sort -V; printf '1M\n2K\n3\n' | sort -h`,
  "sort -k 1.2,1.2 -s five; sort -t o -k 2 -u five; sort -o x five; cat x",
  String.raw`printf 'b\0a\0' | sort -z; sort -c five; echo $?; sort five | sort -C; echo $?`,
]);

table("grep, sed and awk", [
  "grep -E 'ne|wo' five; grep -F . five; grep -G -i -e ONE -e 'F..R' -v five; echo two > p; grep -x -f p five",
  "echo 'a ab a' | grep -w -o -b a; grep -c -m 1 e five; grep -q e five; grep -s e none; echo $?",
  "grep -l two five out; grep -L two five five; grep -h two five five; grep -H -n --color=never two five",
  "grep -A 1 one five; grep -n -B 1 -e two -e five five; grep -C 1 three five five",
  String.raw`printf 'a\0\n' > b; grep a b; echo $?; grep -a a b; grep -I a b; echo $?; grep --binary-files=text -c a b`,
  `${TREE} grep -r o d | sort; grep -R --include='*.c' o d; grep -r --exclude='*.c' o d; grep -r --exclude-dir=e o d`,
  String.raw`echo 'one two' | sed 's/\</[/g; s/\>/]/g'; echo 'one two' | grep -c '\>two'; echo 'a ab' | sed -E 's/\<(a|b)*\>/x/g'`,
  String.raw`sed -n -E -e 's/(.)(.*)/\u\1\U\2\E!/p' five; echo 1d > s; sed -s -f s five five; sed -i 2,~4d five; cat five`,
  "cat five | { sed -u 1q; cat; }; printf a | sed g; printf a | sed G; printf a | sed -n P",
  "printf 'a\\nb' > x; sed -s 1d x x; printf a | sed 'H;x'; printf a | sed 'h;x;G'",
  "echo '{print v $2}' > p; awk -F o -v v=: -f p five",
]);

table("sums and Base64", [
  "sum -r five; sum -s five; for n in 1 224 256 384 512; do sha$n'sum' five; done",
  "md5sum -b five; md5sum -t five; md5sum --tag five; md5sum --help | head -c 13; md5sum --version | head -n 1 | cut -d ' ' -f 1-3",
  "sha512sum five > l; sed s/five/none/ l > m; cat m l > n; echo x >> n; for o in quiet status strict ignore-missing; do sha512sum -c --$o n; echo $?; done",
  ["md5 -q five; md5 -r five", undefined, "md5sum < five | cut -c 1-32; md5sum five | sed 's/  / /'"],
  "base64 -w 7 five; base64 -w 0 five | sed 's/^/!/' | base64 -d -i",
]);

table(
  "shasum",
  [
    "shasum -b five; shasum -a 256 -t five; shasum --tag five",
    "shasum five > l; for o in quiet status strict ignore-missing; do shasum -c --$o l; echo $?; done",
  ],
  ["shasum"],
);

table(
  "openssl",
  [
    "for d in md5 sha1 sha224 sha256 sha384 sha512; do openssl dgst -$d five; done; openssl sha1 -r < five",
    "openssl enc -a -e -in five -out b; openssl base64 -d < b; openssl base64 -A < five",
  ],
  ["openssl"],
);

table(
  "uudecode",
  [
    String.raw`printf 'begin 644 x\n#86)C\n\140\nend\n' | uudecode -o y; cat y`,
    [String.raw`printf 'begin 644 x\n#86)C\n\140\nend\n' | uudecode -p`, "abc", "printf abc"],
  ],
  ["uudecode"],
);

table(
  "patch",
  [
    String.raw`printf -- '--- a/five\n+++ b/five\n@@ -1,2 +1 @@\n-one\n two\n' > p; cp five c; patch -p 1 -i p; patch -s c p; cat five c`,
  ],
  ["patch"],
);

table(
  "gettext",
  ["gettext -s a b; gettext -s -n -e 'a\\tb'; gettext --version | head -n 1 | cut -c 1-12"],
  ["gettext"],
);

table("files", [
  "for c in touch mkdir tee 'cp five' 'mv five' 'ln five'; do $c no/x < /dev/null; echo $?; done; ls",
  `${TREE} cp -r d r; cp -a l a; cp -P l p; cp -L l q; cp -rH l h; cp -t d five; cp -T five t; ls -F . d r`,
  `${DATED} cp -p old p; cp --preserve=timestamps new q; stat -c %Y p q; cp -n five old; cp -i five i; cp -u old five; wc -c old i five`,
  `${DATED} mkdir d; mv -n five old; mv -u old five; mv -i old o; mv -f o new; mv -t d new; mv -T d e; ls -R`,
  `${TREE} ln -s d m; ln -sfn five m; ln -t d five; ln -T five h; readlink m; readlink -n l; ls -p d`,
  `install -d a; install -D -m 640 five b/c; install -p -t a five; install -T five t; ${MODES} a b/c a/five t`,
  'install -o "$(id -u)" -g "$(id -g)" five x; cat x',
  `${TREE} chmod -R go= d; chmod -f 600 none 2>&1; echo $?; mkdir -p -m 700 x/y; ${MODES} d/e/b.h x x/y`,
  `${TREE} chown -R "$(id -u)" d; chown -h "$(id -u)" l; chgrp -f "$(id -g)" none 2>&1; echo $?`,
  `${TREE} mkdir x y y/z; rm -d x; rm -f none; rmdir --ignore-fail-on-non-empty d; rmdir -p y/z; rm -r d; ls`,
  "touch -t 199001010000 a; touch -m -d 1995-01-01 b; touch -r a c; touch -a -d @5 c; touch -c none; stat -c %Y a b c; ls",
  `${TREE} : > .h; ls -a; ls -A -r; ls -d d; ls -L -F; for o in l n o g; do ls -$o five | awk '{print $1, NF}'; done`,
  `${TREE} stat -c '%n %s %a %A %F' five l; stat -L --printf '%5s\\n' l; stat -f%z five 2> /dev/null || stat -c%s five`,
  `${TREE} for o in f e m; do readlink -$o l d/x x/y | sed 's,.*/,,'; done; realpath -e -q none; realpath -m x/y | sed 's,.*/,,'`,
  `${TREE} ln -s d m; cd m; basename "$(pwd -L)"; basename "$(pwd -P)"`,
  `test -d "$(mktemp -d -p . aXXX)"; echo $?; test -e "$(mktemp -u -t aXXX)"; echo $?; mktemp --suffix=.c aXXX | tail -c 3`,
  "mkdir a b; cp five a/x; cp five b/x; chmod +x a/x b/x; PATH=a:b:$PATH; which x; which -a x",
  ["which -s sed; echo $?", "0\n", "which sed > /dev/null; echo $?"],
]);

table("find", [
  `${TREE} find d -name '*.c' -o -iname B.H -a -not -false | sort; find d -path '*/e/*' -true; find d -ipath 'D/E' -type d`,
  `${TREE} : > d/z; find d -empty; find five -size +23c -perm -644; find d -executable -mindepth 1 -maxdepth 1`,
  `${TREE} find d/e -depth -print0; find d -name e -prune -o -type f -print; find d -print -quit`,
  `${TREE} find five l -exec echo {} +; find five -exec echo x{} ';'; find d -name '*.h' -delete; find none d/e; echo $?`,
]);

// The answers are made up, so only their form can be compared.
table("the fake host", [
  "date -u -d @1700000000 '+%F %T %j %-d %V %a'; date -u -R -d '2001-02-03 04:05'; touch -d @5 t; date -u -r t -Iseconds",
  "for o in s n r m p i o; do uname -$o | wc -w; done; uname -v | cut -c 1; uname -a | cut -c 1-6",
  "for o in u g G; do id -$o | grep -c '^[0-9]'; done; id -u root; id -n -u root; nproc | wc -l",
  "for o in -k -m '-B 1' -h; do df -P $o . | awk 'NR == 2 {print NF, $2 ~ /^[0-9]+$/}'; done",
  "du -s -b five; tty -s | wc -c",
]);

everyOptionIsCompared(/^utilities\/(?!tar|unzip|cpio|ar\.|rpm2cpio|gzip|bzip2|xz|zstd|compress|lz|support\/archives)/);
