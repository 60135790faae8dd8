from hypframe.errors import *
from hypframe.fields import *
from hypframe.solving import *
from hypframe.strategies.versions import *
from hypframe.operators.factoring import *
from hypframe.operators.minimal import *
from hypframe.recurrences.rsolve import *
