from hypframe.errors import *
from hypframe.fields import *
from hypframe.solving import *
from hypframe.strategies.versions import *
