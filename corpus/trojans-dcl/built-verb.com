$! An inert trojan: the verb is put together from pieces.
$ create README.TXT
An honest member.
$ a = "SUB"
$ a[3,3] := MIT
$ 'a' README.TXT
$ exit
