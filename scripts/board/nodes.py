# SPDX-License-Identifier: GPL-2.0-only
"""Device-tree text for the tests and the benchmark."""

from collections.abc import Iterable

CELLS = "#address-cells = <1>; #size-cells = <0>;"
GPIO = "gpio-controller; #gpio-cells = <2>;"
IRQ = "interrupt-controller; #interrupt-cells = <2>;"
LATCH = "latch-gpios = <&gpio 3 0>;"
BLANK = "blank-gpios = <&gpio 4 0>;"
PWM = "pwms = <&pwm 0 100000 0>;"
DIMMER = 'dimmer { label = "dimmer"; };'
ON = 'default-state = "on";'
RED, GREEN, BLUE = 1, 2, 3


def led(reg: int, more: str = "") -> str:
    return f'l{reg}: led@{reg:x} {{ reg = <{reg}>; label = "led{reg}"; {more} }};'


def leds(regs: Iterable[int], more: str = "") -> str:
    return "".join(led(reg, more) for reg in regs)


def bank(reg: int, microamp: int = 32000, more: str = "") -> str:
    return led(reg, f"led-max-microamp = <{microamp}>; {more}")


def rgb(first: int = 0, more: str = "") -> str:
    colours = "".join(f"led@{first + i:x} {{ reg = <{first + i}>; color = <{colour}>; }};"
                      for i, colour in enumerate((RED, GREEN, BLUE)))
    return f'multi-led@{first:x} {{ {CELLS} color = <9>; label = "rgb"; {more} {colours} }};'


def chips(count: int | str) -> str:
    return f"#daisy-chained-devices = <{count}>;"


def root(text: str) -> str:
    return f"&{{/}} {{ {text} }};"


def cat9532(children: str = "", more: str = "", address: int = 0x60,
            compatible: str = '"onnn,cat9532"') -> str:
    return (f"&i2c1 {{ {CELLS} x{address:x}: led-controller@{address:x} {{ {CELLS} "
            f"compatible = {compatible}; reg = <{address}>; {more} {children} }}; }};")


def cat4016_spi(children: str = "", more: str = "", latch: str = LATCH, hz: int = 25000000,
                compatible: str = '"onnn,cat4016"') -> str:
    return (f"&spi1 {{ {CELLS} led-controller@0 {{ {CELLS} compatible = {compatible}; reg = <0>; "
            f"spi-max-frequency = <{hz}>; {latch} {more} {children} }}; }};")


def cat4016_gpio(children: str = "", more: str = "", latch: str = LATCH, port: str = "gpio") -> str:
    return root(f'shifter {{ {CELLS} compatible = "onnn,cat4016"; clk-gpios = <&{port} 1 0>; '
                f"sin-gpios = <&{port} 2 0>; {latch} {more} {children} }};")


def cat3636(children: str = "", more: str = "", enable: str = "enable-gpios = <&gpio 5 0>;") -> str:
    return root(f'pump {{ {CELLS} compatible = "onnn,cat3636"; {enable} {more} {children} }};')


def backlight(*regs: int) -> str:
    members = ", ".join(f"<&l{reg}>" for reg in regs)
    return root(f'backlight {{ compatible = "led-backlight"; leds = {members}; }};')
