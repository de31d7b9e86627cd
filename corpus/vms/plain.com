$! A plain archive, with each way to write a file.
$ create/directory [.DOC]
$ create [.DOC]README.
Plain lines, up to the next dollar sign.
$ copy sys$input: BUILD.COM
$ deck
$ write sys$output "never run"
$ eod
$ name = "COUNT" + ".TXT"
$ open/write out 'name'
$ n = 0
$next: n = n + 1
$ write out "line ", n, -
    " of 3"
$ if n .lt. 3 then goto next
$ close out
$ exit
