"""Reads each text of a JSON list with the authors' own Langshaw parser. Prints what it read, or null, as JSON."""

import json
import sys

from bspl.parsers.langshaw import parse
from tatsu.exceptions import FailedParse
from tatsu.util import asjson


def read(text):
    try:
        return asjson(parse(text))
    except FailedParse:
        return None


with open(sys.argv[1], encoding="utf-8") as file:
    print(json.dumps([read(text) for text in json.load(file)]))
