// SPDX-License-Identifier: GPL-2.0-only
/*
 * Wires a model to each of our nodes, as that node describes. A wrong node still gets a model
 * where it can, so that a refusal can be seen to change nothing.
 */

#include <dt-bindings/gpio/gpio.h>
#include <linux/of.h>

#include "private.h"

#define GPIO_CELLS	3
#define PWM_FLAGS_CELL	3
#define MOST_CHIPS	256U

static u32 cell(const struct device_node *np, const char *property, unsigned int index)
{
	u32 value = 0;

	of_property_read_u32_index(np, property, index, &value);

	return value;
}

static bool has(const struct device_node *np, const char *property)
{
	return of_find_property(np, property, NULL);
}

/* The overlay holds the node for as long as it is needed. */
static struct device_node *follow(const struct device_node *np, const char *property,
				  unsigned int index)
{
	struct device_node *target = of_find_node_by_phandle(cell(np, property, index));

	of_node_put(target);

	return target;
}

/* What the nets of a mock or of a model begin with. */
static const char *name_of(const struct device_node *np)
{
	const char *label = "";

	bench_for_each_node(node)
		if (node->np == np && node->chip)
			return node->chip->name;
	of_property_read_string(np, "label", &label);

	return label;
}

static const char *net(struct kunit *test, const struct device_node *np, const char *property,
		       unsigned int index, bool inverted)
{
	const struct device_node *owner = follow(np, property, index);

	return owner ? bench_text(test, "%s%s.%u", inverted ? "!" : "", name_of(owner),
				  cell(np, property, index + 1)) : NULL;
}

/* A polarity other than the pin's own means an inverter. */
static const char *gpio(struct kunit *test, const struct device_node *np, const char *property,
			u32 polarity)
{
	return net(test, np, property, 0, (cell(np, property, 2) & GPIO_ACTIVE_LOW) != polarity);
}

static const char *supply(struct kunit *test, const struct device_node *np, const char *property)
{
	const struct device_node *source = follow(np, property, 0);

	if (!source)
		return NULL;
	if (of_device_is_compatible(source, BENCH_PART))
		return bench_text(test, "%s.out", name_of(source));

	return net(test, source, has(source, "gpio") ? "gpio" : "gpios", 0,
		   !has(source, "enable-active-high"));
}

static const char *pin(struct kunit *test, const char *name, const char *wire)
{
	return wire ? bench_text(test, " %s=%s", name, wire) : "";
}

static const char *spi_line(struct kunit *test, const struct device_node *bus, const char *property,
			    const char *name)
{
	while (of_device_is_compatible(bus, "spi-mux"))
		bus = bus->parent;

	return gpio(test, bus, property, GPIO_ACTIVE_HIGH) ?:
	       bench_text(test, "%s.%s", name_of(bus), name);
}

static const char *chip_select(struct kunit *test, const struct device_node *np)
{
	bool inverted = has(np, "spi-cs-high");
	u32 select = cell(np, "reg", 0);

	return net(test, np->parent, "cs-gpios", GPIO_CELLS * select, inverted) ?:
	       bench_text(test, "%s%s.cs%u", inverted ? "!" : "", name_of(np->parent), select);
}

static const char *wire_cat4016(struct kunit *test, const struct device_node *np)
{
	const char *clk = gpio(test, np, "clk-gpios", GPIO_ACTIVE_HIGH);
	const char *sin = gpio(test, np, "sin-gpios", GPIO_ACTIVE_HIGH);
	const char *sout = gpio(test, np, "sout-gpios", GPIO_ACTIVE_HIGH);
	const char *latch = gpio(test, np, "latch-gpios", GPIO_ACTIVE_HIGH);
	const char *blank = gpio(test, np, "blank-gpios", GPIO_ACTIVE_HIGH) ?:
			    net(test, np, "pwms", 0, cell(np, "pwms", PWM_FLAGS_CELL) & 1);

	if (!of_node_is_root(np->parent)) {
		clk = spi_line(test, np->parent, "sck-gpios", "sclk");
		sin = spi_line(test, np->parent, "mosi-gpios", "mosi");
		sout = has(np, "onnn,sout-loopback") ?
		       spi_line(test, np->parent, "miso-gpios", "miso") : NULL;
		latch = latch ?: chip_select(test, np);
	}

	return bench_text(test, " chips=%u blank=%s%s%s%s%s%s",
			  min(cell(np, "#daisy-chained-devices", 0), MOST_CHIPS), blank ?: "ground",
			  pin(test, "clk", clk), pin(test, "sin", sin), pin(test, "sout", sout),
			  pin(test, "latch", latch),
			  pin(test, "vdd", supply(test, np, "vdd-supply")));
}

static const char *wire_cat3636(struct kunit *test, const struct device_node *np)
{
	return bench_text(test, " en=%s%s",
			  gpio(test, np, "enable-gpios", GPIO_ACTIVE_HIGH) ?: "ground",
			  pin(test, "vin", supply(test, np, "vin-supply")));
}

static const char *wire_cat9532(struct kunit *test, const struct device_node *np)
{
	u32 address = cell(np, "reg", 0);

	if (address < 0x60 || address > 0x67)
		return NULL;

	return bench_text(test, " bus=%s address=%u%s%s", name_of(np->parent), address,
			  pin(test, "vcc", supply(test, np, "vcc-supply")),
			  pin(test, "reset", gpio(test, np, "reset-gpios", GPIO_ACTIVE_LOW)));
}

static const struct {
	const char *compatible;
	const char *(*wire)(struct kunit *test, const struct device_node *np);
} kinds[] = {
	{ "onnn,cat9532", wire_cat9532 },
	{ "onnn,cat4016", wire_cat4016 },
	{ "onnn,cat3636", wire_cat3636 },
};

static void add_model(struct kunit *test, struct bench_node *node, const char *wires)
{
	struct bench_chip *chip = node->chip;
	const char *more = "";

	if (!wires || has(node->np, "bench,no-model"))
		return;

	of_property_read_string(node->np, "bench,model", &more);
	bench_command(test, "add %s %s%s %s", chip->kind, chip->name, wires, more);
	chip->model = board_look(chip->name);
}

/* The chips that have lines come first, as the others may hang on those. */
void bench_wire(struct kunit *test)
{
	bench_command(test, "drive ground 0");
	for (unsigned int i = 0; i < ARRAY_SIZE(kinds); i++) {
		unsigned int number = 0;

		bench_for_each_node(node) {
			struct bench_chip *chip;

			if (!of_device_is_compatible(node->np, kinds[i].compatible) ||
			    !of_device_is_available(node->np))
				continue;

			chip = bench_alloc(test, sizeof(*chip));
			chip->test = test;
			chip->kind = kinds[i].compatible + strlen("onnn,");
			snprintf(chip->name, sizeof(chip->name), "%s-%u", chip->kind, number++);
			node->chip = chip;
			add_model(test, node, kinds[i].wire(test, node->np));
		}
	}
}
