"""Reads each text of a JSON list with the authors' own Langshaw parser. Prints what it read, or null, as JSON."""

import json
import sys

from bspl.parsers.langshaw import parse
from tatsu.exceptions import ParseException
from tatsu.util import asjson


def read(text):
    try:
        return asjson(parse(text))
    except ParseException:
        return None


with open(sys.argv[1], encoding="utf-8") as file:
    readings = [read(text) for text in json.load(file)]
# Each parse wraps sys.stdout once more, and after some hundred of them it overflows the stack.
print(json.dumps(readings), file=sys.__stdout__)
