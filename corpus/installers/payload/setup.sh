#!/bin/sh
echo "Nothing to set up."
