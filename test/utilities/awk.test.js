import { outputs } from "./support.js";

outputs("awk", [
  ["echo ' 812 README' | awk '{print 0 + $1}'", "812\n"],
  ["awk '/^t/ {print NR + 1; exit 0; }' five", "3\n"],
  ["awk 'END {print NR, $0}' five", "5 five\n"],
  ["awk 'NR == 2, NR == 4' five", "two\nthree\nfour\n"],
  ["awk '/two/ {next} length > 3' five", "three\nfour\nfive\n"],
  ["awk 'BEGIN {exit 3} END {print \"end\"}'; echo $?", "end\n3\n"],
  ["echo a:b::c | awk -F: '{print NF, $2, $NF, $(NF-1) \".\"}'", "4 b c .\n"],
  ["echo 'a, b,c' | awk -F', *' -v OFS=- '{$1 = $1; print}'", "a-b-c\n"],
  ['echo a b | awk \'{$4 = "d"; print; print NF; $0 = "x y z"; print $3}\'', "a b  d\n4\nz\n"],
  ["echo 'a 10% b c' | awk '{ if ($2 ~ /%/) {print $3} else {print $4} }'", "b\n"],
  ['echo 10 9 abc | awk \'{print ($1 > $2), ($1 "" > $2 ""), ($3 > 5), (x == 0), (x == "")}\'', "1 0 1 1 1\n"],
  [
    "awk 'BEGIN {print 1 + 2 * 3, 2 ^ 3 ^ 2, -2 ^ 2, 7 % 4, 1 / 3, 1e6, 1 - 1 - 1, 1 \" \" 2 + 3, !0}'",
    "7 512 -4 3 0.333333 1000000 -1 1 5 1\n",
  ],
  ['awk \'BEGIN {x = 5; x += 2; x *= 2; print x++, ++x, x--, x; print (x > 1 ? "y" : "n")}\'', "14 16 16 15\ny\n"],
  [
    String.raw`awk 'BEGIN {printf "%5s|%-5s|%03d|%.2f|%c%c|%x|%%|%e\n", "a", "b", 7.9, 3.14159, 65, "bc", 255, 1234.5}'`,
    "    a|b    |007|3.14|Ab|ff|%|1.234500e+03\n",
  ],
  [
    'awk \'BEGIN {print substr("hello", 2, 3), substr("hello", 4), index("hello", "l"), toupper("a1"), int(-3.7)}\'',
    "ell lo 3 A1 -3\n",
  ],
  [
    'awk \'BEGIN {n = split("a@b@c", f, "@"); print n, f[3], (2 in f), (4 in f); delete f[2]; print (2 in f)}\'',
    "3 c 1 0\n0\n",
  ],
  [
    String.raw`awk 'BEGIN {s = "a.b.c"; print gsub(/\./, "[&]", s), s; sub("\\[", "\\&", s); print s}'`,
    "2 a[.]b[.]c\na&.]b[.]c\n",
  ],
  ["awk 'BEGIN {print match(\"foobar\", /o+/), RSTART, RLENGTH}'", "2 2 2\n"],
  ["awk '{n[length($0)]++} END {for (k in n) total += k * n[k]; a[1,2]; print total, ((1,2) in a)}' five", "19 1\n"],
  [
    "awk 'BEGIN {for (i = 0; i < 9; i++) {if (i == 1) continue; if (i == 4) break; printf i}; do printf \"d\"; while (0)}'",
    "023d",
  ],
  [
    "awk 'function f(n) {return n < 2 ? 1 : n * f(n - 1)} function g(a) {a[1] = 7} BEGIN {g(t); print f(10), t[1]}'",
    "3628800 7\n",
  ],
  ['awk \'{print > ("by" length($0))} END {print "more" >> "by3"}\' five; cat by3 by5', "one\ntwo\nmore\nthree\n"],
  [
    "awk 'NR == 1 {getline; print; getline x; print x, NR} END {while ((getline l < \"five\") > 0) n++; print n}' five",
    "two\nthree 3\n5\n",
  ],
  ["awk 'FNR == 1 {print FILENAME, v, NR}' v=1 five v=2 five", "five 1 1\nfive 2 6\n"],
  ["printf 'a;b;' | awk 'BEGIN {RS = \";\"; ORS = \"|\"} 1'", "a|b|"],
  [
    'printf \'6@x\\n@y\\n\' | awk \'{\\\nsplit($0,f,"@");n=f[1];while(n>=1){printf(" ");--n}\\\nprintf("%s\\n",substr($0,length(f[1])+2,length))\\\n}\'',
    "      x\ny\n",
  ],
]);
