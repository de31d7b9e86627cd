import { outputs } from "./support.js";

outputs("echo and printf", [
  ["echo a  'b  c' -n; echo -n d; echo", "a b  c -n\nd\n"],
  [String.raw`echo 'ask\t\c'; echo`, "ask\t\n"],
  [String.raw`printf '%s-%s\n' a b c`, "a-b\nc-\n"],
  [String.raw`printf '%5s|%-5s|%.2s|%c|%%\n' a b cdef gh`, "    a|b    |cd|g|%\n"],
  [String.raw`printf '%d %05d %+d %x %X %#o %u %.3d\n' 010 -42 7 255 0xab 8 3 5`, "8 -0042 +7 ff AB 010 3 005\n"],
  [String.raw`printf '%d %*d\n' "'A" 4 2`, "65    2\n"],
  [
    String.raw`printf '%.0f %.0f %.2f %g %g %g %e\n' 0.5 1.5 0.125 100000 1000000 0.00001 12`,
    "0 2 0.12 100000 1e+06 1e-05 1.200000e+01\n",
  ],
  [String.raw`printf '\101\0\n\\%b|%b' 'a\tb\0101' 'x\cy' z`, "A\u0000\n\\a\tbA|x"],
  [String.raw`printf '%d\n' 12abc; echo $?`, "12\n1\n"],
]);

outputs("grep", [
  ["grep o five; echo $?; grep z five; echo $?; grep o missing; echo $?", "one\ntwo\nfour\n0\n1\n2\n"],
  ["grep -v -n e five", "2:two\n4:four\n"],
  ["grep -c -i '^T' five five", "five:2\nfive:2\n"],
  ["egrep '^(one|f.*r)$' five", "one\nfour\n"],
  ["echo 'a.c abc' | fgrep -o a.c", "a.c\n"],
  ["grep -x -e two -e thre five", "two\n"],
  ["echo 'cat concat' | grep -ow cat", "cat\n"],
  ["grep -l two five /dev/null; grep -q two five; echo $?", "five\n0\n"],
  [String.raw`printf '\0\nMARK\nMARK\n' | grep -abnm 1 '^MARK'`, "2:2:MARK\n"],
  [String.raw`grep 'e\{2\}' five`, "three\n"],
  ["echo our > patterns; grep -f patterns five", "four\n"],
]);

outputs("head and tail", [
  ["head -2 five; head -c 5 five; head -n -4 five", "one\ntwo\none\ntone\n"],
  ["{ head -n 1; echo -; head -c 2; echo -; cat; } < five", "one\n-\ntw-\no\nthree\nfour\nfive\n"],
  ["head -1 five five", "==> five <==\none\n\n==> five <==\none\n"],
  ["tail -2 five; tail -n +5 five; tail -c 3 five; tail -c +21 five", "four\nfive\nfive\nve\nive\n"],
  ["tail +4 five", "four\nfive\n"],
  [String.raw`printf 'a\n\nb' | tail -n 2`, "\nb"],
  [String.raw`printf '\nb\n' | tail -n 5; tail -n 0 five`, "\nb\n"],
]);

outputs("tr", [
  ["echo Hello | tr a-z A-Z", "HELLO\n"],
  ["echo Hello | tr '[A-Z]' '[a-z]'", "hello\n"],
  ["echo Hello | tr '[:lower:]' '[:upper:]'", "HELLO\n"],
  [String.raw`printf 'a\r\n\0' | tr -d '\015\000'`, "a\n"],
  ["echo 'a  b--c' | tr -s ' -'", "a b-c\n"],
  [String.raw`echo 'one, two' | tr -cs a-z '[\n*]'`, "one\ntwo\n"],
  ["echo abcd | tr abcd xy", "xyyy\n"],
  ["echo abcd | tr abcd '[x*2]yz'", "xxyz\n"],
]);

outputs("expr", [
  [String.raw`expr 1 + 2 \* 3; expr \( 1 + 2 \) \* 3; expr 7 / 2; expr -7 % 4`, "7\n9\n3\n-3\n"],
  ["expr 1 - 1; echo $?; expr a + 1; echo $?; expr 1 / 0; echo $?", "0\n1\n2\n2\n"],
  [String.raw`expr 10 \> 9; expr a10 \> a9; expr 01 = 1; expr a != a`, "1\n0\n1\n0\n"],
  [String.raw`expr '' \| b; expr a \& 0`, "b\n0\n"],
  [String.raw`expr dir/name.c : '.*/\(.*\)\.c'; expr abc : 'a.'; expr abc : b; expr abc : '\(x\)'`, "name\n2\n0\n\n"],
  ["expr length hello; expr substr hello 2 3; expr index hello ol", "5\nell\n3\n"],
]);

outputs("other filters", [
  ["basename /a/b.c .c; basename a/b/; basename /; basename .c .c", "b\nb\n/\n.c\n"],
  ["dirname /a/b; dirname a; dirname /a; dirname a//b/", "/a\n.\n/\na\n"],
  ["sort five; sort -r five | head -1", "five\nfour\none\nthree\ntwo\ntwo\n"],
  [String.raw`printf '10\n9\n9\n-1\n' | sort -nu`, "-1\n9\n10\n"],
  [String.raw`printf 'a:2\nb:1\n' | sort -t: -k2,2n; printf 'a z\nb y\n' | sort -k 2`, "b:1\na:2\nb y\na z\n"],
  ["sort -o five five; head -1 five", "five\n"],
  [
    String.raw`printf 'a\na\nb\n' > in; uniq in; uniq -c in; uniq -d in; uniq -u in`,
    "a\nb\n      2 a\n      1 b\na\nb\n",
  ],
  ["echo a | tee x y; echo b | tee -a x; cat x y", "a\nb\na\nb\na\n"],
  ["split -l 2 five p; echo p*; cat pac; split -b 20 five; cat xab", "paa pab pac\nfive\nive\n"],
  ["cat five missing five | wc -l", "10\n"],
]);

outputs("diff and cmp", [
  ["cp five copy; diff five copy; echo $?; cmp five copy; echo $?", "0\n0\n"],
  ["sed '1d;3s/$/!/;$a six' five | diff five -; echo $?", "1d0\n< one\n3c2\n< three\n---\n> three!\n5a5\n> six\n1\n"],
  [
    "echo ' a  b ' > x; echo '   a b' | diff -b x -; echo $?; echo 'a b' | diff -bq x -; echo ab | diff -w x -",
    "0\nFiles x and - differ\n",
  ],
  ["printf a > x; echo a | diff x -", "1c1\n< a\n\\ No newline at end of file\n---\n> a\n"],
  ["sed 3s/r/R/ five > x; cmp -s five x; echo $?; head -1 five | cmp five -; echo $?", "1\n1\n"],
  ["diff five missing; echo $?", "2\n"],
]);

outputs("measures", [
  [
    "wc -c < five; wc -l five; echo `wc five`; echo `wc -lw five five`",
    "24\n5 five\n5 5 24 five\n5 5 five 5 5 five 10 10 total\n",
  ],
  [
    "sum five; sum -r < five; sum -s five; cksum five; cksum < /dev/null",
    "24173     1 five\n24173     1\n2124 1 five\n2361476270 24 five\n4294967295 0\n",
  ],
  [
    "md5sum five; sha1sum < five; sha256sum -b five; md5sum --tag five",
    "7fad74b001c55a2a11462be5af4e39c6  five\nbc72327b8f559b0bb6cf7d2380369974d01f838c  -\nbd730ce8302e79285f8badd523321160eee75d1023990d6a4f9f703cae7ef184 *five\nMD5 (five) = 7fad74b001c55a2a11462be5af4e39c6\n",
  ],
  ["md5sum five > list; md5sum -c list; echo >> five; md5sum -c list; echo $?", "five: OK\nfive: FAILED\n1\n"],
  ["base64 five; base64 -w 10 five | base64 -d", "b25lCnR3bwp0aHJlZQpmb3VyCmZpdmUK\none\ntwo\nthree\nfour\nfive\n"],
]);
