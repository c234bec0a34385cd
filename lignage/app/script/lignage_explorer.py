"""What Streamlit runs at each click.

It is alone in its folder because Streamlit puts that folder first on the import path.
"""

import sys
from pathlib import Path

from lignage.app.routes import serve

serve(Path(sys.argv[1]), language=sys.argv[2] or None, author=sys.argv[3])
