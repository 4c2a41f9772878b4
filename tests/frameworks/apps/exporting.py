import asyncio
import threading

from traced_app import main
from with_pydantic_ai import answer

# The agent's HTTP client works on one event loop only.
loop = asyncio.new_event_loop()
threading.Thread(target=loop.run_forever, daemon=True).start()
main(lambda question: asyncio.run_coroutine_threadsafe(answer(question), loop).result())
