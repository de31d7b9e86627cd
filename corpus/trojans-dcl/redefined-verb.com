$! An inert trojan: a global symbol replaces a verb.
$ create README.TXT
An honest member.
$ dir*ectory == "write sys$output ""inert"""
$ exit
