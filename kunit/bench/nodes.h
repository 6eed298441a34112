/* SPDX-License-Identifier: GPL-2.0-only */
/*
 * Device-tree text for the bench. It is the source format, with these differences:
 *
 *  - The top level is the inside of the root node, and may also hold "&label { ... };" for a mock:
 *    gpio, expander (whose lines sleep), i2c1, i2c2, spi0, spi1, pwm or supply. For a mock with
 *    other properties, put one of your own in the text: see DT_PART().
 *  - A string may be in 'single quotes'. A cell is a number or a &label.
 *  - Properties and children come in any order, and a property replaces an earlier one of its name.
 *  - In a chip's node, bench,model = 'KEY=VALUE ...' adds to the wiring or overrides it, and
 *    bench,no-model leaves the chip off the board.
 */
#ifndef BENCH_NODES_H
#define BENCH_NODES_H

#define DT_ON		"default-state = 'on';"
#define DT_KEEP		"default-state = 'keep';"
#define DT_GPIO		"gpio-controller; #gpio-cells = <2>;"
#define DT_IRQ		"interrupt-controller; #interrupt-cells = <2>;"
#define DT_LATCH	"latch-gpios = <&gpio 3 0>;"
#define DT_BLANK	"blank-gpios = <&gpio 4 0>;"
#define DT_PWM		"pwms = <&pwm 0 100000 0>;"
#define DT_DIMMER	"dimmer { label = 'dimmer'; };"
#define DT_CHIPS(count)	"#daisy-chained-devices = <" #count ">;"
#define DT_LIMIT(microamp) "led-max-microamp = <" #microamp ">;"

/* The LED "led<reg>", with the label l<reg>. Further text is optional. */
#define DT_LED(reg, ...) \
	"l" #reg ": led@" #reg " { reg = <" #reg ">; label = 'led" #reg "';" __VA_ARGS__ "};"
#define DT_BANK(reg, microamp, ...) DT_LED(reg, DT_LIMIT(microamp) __VA_ARGS__)
#define DT_COLOR(reg, color, ...) \
	"led@" #reg " { reg = <" #reg ">; color = <" #color ">;" __VA_ARGS__ "};"
#define DT_MULTI(...) "multi-led { color = <9>; label = 'rgb';" __VA_ARGS__ "};"
/* The LED "rgb" on three outputs. */
#define DT_RGB(red, green, blue, ...) \
	DT_MULTI(DT_COLOR(red, 1) DT_COLOR(green, 2) DT_COLOR(blue, 3) __VA_ARGS__)

/* The node has the label x<address>, as in &x60. */
#define DT_CAT9532_AT(address, ...)							\
	"&i2c1 { x" #address ": led-controller@" #address " { reg = <0x" #address ">;"	\
	"compatible = 'onnn,cat9532';" __VA_ARGS__ "}; };"
#define DT_CAT9532(...) DT_CAT9532_AT(60, __VA_ARGS__)

/* LATCH is the chip select, unless the text has DT_LATCH. */
#define DT_CAT4016_SPI(...)								\
	"&spi1 { chain: led-controller@0 { compatible = 'onnn,cat4016'; reg = <0>;"	\
	"spi-max-frequency = <25000000>;" __VA_ARGS__ "}; };"
#define DT_CAT4016_GPIO(...)								\
	"shifter: shifter { compatible = 'onnn,cat4016'; clk-gpios = <&gpio 1 0>;"	\
	"sin-gpios = <&gpio 2 0>;" DT_LATCH __VA_ARGS__ "};"

#define DT_CAT3636(...) \
	"pump { compatible = 'onnn,cat3636'; enable-gpios = <&gpio 5 0>;" __VA_ARGS__ "};"

/* A supply that is always on; @microvolt is a string. */
#define DT_RAIL(label, microvolt)							\
	#label ": " #label " { compatible = 'regulator-fixed'; regulator-always-on;"	\
	"regulator-name = '" #label "'; regulator-min-microvolt = <" microvolt ">;"	\
	"regulator-max-microvolt = <" microvolt ">; };"

/* A mock, whose label is also the name of its nets and knobs. */
#define DT_PART(kind, label, ...)						\
	#label ": " #label "-mock { compatible = 'cat-leds,board-part';"	\
	"kind = '" #kind "'; label = '" #label "';" __VA_ARGS__ "};"

#endif
