"""One crossing as a pymodbus server, so that the link is tested against a Modbus stack that is not its own.

Each line on stdin is answered with one line: `set ADDRESS LEVEL…` sets discrete inputs, and `writes` lists the
coil writes since it was last asked.
"""

import asyncio
import sys

from pymodbus.server import ModbusTcpServer
from pymodbus.simulator import DataType, SimData, SimDevice

UNIT = 7
WRITE_COIL = 5
READ_INPUTS = 2
FIRST_INPUT = 96


async def main(address, levels):
    inputs = [level == "1" for level in levels]
    writes = []

    async def on_access(function, _first, address, _count, registers, values):
        if function == WRITE_COIL and values:
            writes.append(f"{address}={int(values[0])}")
        if function == READ_INPUTS:
            registers[0] = sum(level << bit for bit, level in enumerate(inputs))

    def bits(first):
        return [SimData(first, values=[False] * 16, datatype=DataType.BITS)]

    def words():
        return [SimData(0, values=0, datatype=DataType.REGISTERS)]

    host, port = address.split(":")
    device = SimDevice(UNIT, simdata=(bits(0), bits(FIRST_INPUT), words(), words()), action=on_access)
    await ModbusTcpServer(device, address=(host, int(port))).serve_forever(background=True)
    print("ready", flush=True)
    while line := (await asyncio.to_thread(sys.stdin.readline)).split():
        if line[0] == "set":
            first = int(line[1]) - FIRST_INPUT
            inputs[first : first + len(line[2])] = [level == "1" for level in line[2]]
            print("ok", flush=True)
        else:
            print(" ".join(writes), flush=True)
            writes.clear()


asyncio.run(main(*sys.argv[1:]))
