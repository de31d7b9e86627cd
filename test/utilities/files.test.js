import { outputs } from "./support.js";

outputs("test", [
  ["t() { test \"$@\"; printf $?; }; t; t ''; t a; t -n; t ! a; t ! ''; t -z ''; t -n ''", "11001001"],
  ["t() { test \"$@\"; printf $?; }; t a = a; t a != a; t ! = !; t ! a = b; t -f = -f; t '(' a ')'", "010000"],
  ["t() { test \"$@\"; printf $?; }; t 2 -lt 10; t ' 5' -eq 05; t -1 -ge 0; t a -eq 1; t '' -ne 1", "00122"],
  ["t() { test \"$@\"; printf $?; }; t a -o '' -a ''; t '(' a -o '' ')' -a ''; t -f five -a '' != -c", "010"],
  [
    't() { test "$@"; printf $?; }; : > e; ln -s five l; t -f l; t -h l; t -h five; t -d .; t -s e; t -s five; t -x e',
    "0010101",
  ],
  [
    "ln five a; touch -t 199001010000 old; [ five -ef a ] && [ five -nt old ] && [ old -ot a ] && echo yes; [ a; echo $?",
    "yes\n2\n",
  ],
]);

outputs("chmod", [
  [
    'm() { chmod "$@" five; ls -l five | cut -c1-10; }; m 751; m u-x,go=r; m +x; m -w; m a=,u+rw; m g=u; m a+X; m o+t',
    "-rwxr-x--x\n-rw-r--r--\n-rwxr-xr-x\n-r-xr-xr-x\n-rw-------\n-rw-rw----\n-rw-rw----\n-rw-rw---T\n",
  ],
  ["mkdir -p d/e; : > d/e/f; chmod -R go-rx d; ls -ld d/e d/e/f | cut -c1-10", "drwx------\n-rw-------\n"],
  ["chmod 600 missing five; echo $?; chmod u+q five; echo $?; ls -l five | cut -c1-10", "1\n1\n-rw-------\n"],
]);

outputs("folders and copies", [
  [
    "mkdir a a b; echo $?; mkdir -p a/x/y; mkdir -m 700 c; ls -ld c | cut -c1-10; rmdir -p a/x/y; ls",
    "1\ndrwx------\nb\nc\nfive\nout\n",
  ],
  ["mkdir d; : > d/f; rm d missing five; echo $?; rmdir d; echo $?; rm -rf d missing; echo $?; ls", "1\n1\n0\nout\n"],
  ["mkdir d; cp five d; cp /dev/null e; mv e d/five .; mv five d/six; ls . d", ".:\nd\ne\nout\n\nd:\nsix\n"],
  [
    "mkdir -p d/e; echo x > d/e/f; cp -r d c; cp -r d c; cp -r d/. n; cat c/e/f c/d/e/f n/e/f; cp d z; echo $?",
    "x\nx\nx\n1\n",
  ],
  [
    "chmod 755 five; cp five a; : > b; cp five b; ls -l a b | cut -c1-10; cp five five; echo $?; wc -l < five",
    "-rwxr-xr-x\n-rw-r--r--\n1\n5\n",
  ],
  [
    "ln five a; echo six >> a; tail -1 five; ln -s five s; ln -s a s; echo $?; ln -sf a s; ls -l s | sed 's/.* s /s /'",
    "six\n1\ns -> a\n",
  ],
  [
    "install -d a/b; install -m 640 five a/b; install -D five c/d; ls -l a/b/five c/d | cut -c1-10",
    "-rw-r-----\n-rwxr-xr-x\n",
  ],
  [
    ": > .h; ls -a; ls -A; ls missing; echo $?; touch -c none; ls -r",
    ".\n..\n.h\nfive\nout\n.h\nfive\nout\n2\nout\nfive\n",
  ],
]);
