// SPDX-License-Identifier: GPL-2.0-only
/* Compiles the text that nodes.h describes into a flattened overlay, and applies that. */

#include <linux/of.h>
#include <linux/of_fdt.h>
#include <linux/string.h>

#include "../models/compat.h"
#include "private.h"

#define NAME_CHARACTERS	"abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ0123456789,._+-#@"
/* No blob is larger than this many times its text. */
#define GROWTH		8
#define SLACK		256

/* The flattened format. libfdt.h has it too, but a package of kernel headers lacks that. */
#define CELL		sizeof(__be32)
#define FORMAT_VERSION	17
#define RESERVED_CELLS	4

enum { BEGIN_NODE = 1, END_NODE, PROPERTY, END_OF_TREE = 9 };
enum {
	MAGIC, TOTAL_SIZE, TREE_AT, NAMES_AT, RESERVED_AT, VERSION, OLDEST_READER, BOOT_CPU,
	NAMES_SIZE, TREE_SIZE, HEADER_CELLS
};

/* A node, or a property. Each list runs backwards, since applying an overlay reverses it. */
struct item {
	struct item *next, *children, *properties;
	const char *name, *label;
	/* Of a property: its text, up to a semicolon. */
	const char *value;
	/* Of a fragment: the node that it adds to. */
	const char *target;
	const char *path;
};

struct compiler {
	struct kunit *test;
	const char *at;
	/* Room for copies of names. */
	char *words;
	struct item *items, *fragments;
	unsigned int count;
	/* What the kernel will add to each phandle of the overlay. */
	u32 first_phandle;
	char *out, *names;
	size_t len, names_len;
};

static void check(struct compiler *c, bool good, const char *what)
{
	KUNIT_ASSERT_TRUE_MSG(c->test, good, "device-tree text: %s, at \"%.40s\"", what, c->at);
}

static bool take(struct compiler *c, char sign)
{
	c->at = skip_spaces(c->at);
	if (*c->at != sign)
		return false;

	c->at++;
	return true;
}

static const char *take_name(struct compiler *c)
{
	const char *start = skip_spaces(c->at);
	size_t len = strspn(start, NAME_CHARACTERS);
	const char *name = memcpy(c->words, start, len);

	check(c, len, "a name is missing");
	c->at = start + len;
	c->words += len + 1;

	return name;
}

static struct item *add(struct compiler *c, struct item **list, const char *name)
{
	struct item *item = &c->items[c->count++];

	item->name = name;
	item->next = *list;
	*list = item;

	return item;
}

static struct item *find(struct item *list, const char *name)
{
	while (list && strcmp(list->name, name))
		list = list->next;

	return list;
}

static void parse_property(struct compiler *c, struct item *node, const char *name)
{
	struct item *property = find(node->properties, name) ?: add(c, &node->properties, name);

	property->value = take(c, '=') ? c->at : NULL;
	for (char quote = 0; property->value && *c->at && (quote || *c->at != ';'); c->at++)
		if (quote ? *c->at == quote : *c->at == '"' || *c->at == '\'')
			quote ^= *c->at;
	check(c, take(c, ';'), "a semicolon is missing");
}

struct device_node *bench_find_part(const char *label)
{
	struct device_node *np;

	for_each_compatible_node(np, NULL, BENCH_PART)
		if (of_property_match_string(np, "label", label) >= 0)
			break;

	return np;
}

static struct item *add_fragment(struct compiler *c, const char *target)
{
	struct item *fragment = add(c, &c->fragments, "__overlay__");

	fragment->target = target;
	fragment->path = strcmp(target, "/") ? target : "";

	return fragment;
}

static struct item *parse_target(struct compiler *c)
{
	struct device_node *np = bench_find_part(take_name(c));
	const char *path;

	check(c, np, "no mock has this label");
	path = bench_text(c->test, "%pOF", np);
	of_node_put(np);
	check(c, take(c, '{'), "a brace is missing");

	return add_fragment(c, path);
}

static void parse_body(struct compiler *c, struct item *node)
{
	while (*(c->at = skip_spaces(c->at)) && *c->at != '}') {
		const char *name, *label = NULL;
		struct item *child;

		if (take(c, '&')) {
			child = parse_target(c);
		} else {
			name = take_name(c);
			if (take(c, ':')) {
				label = name;
				name = take_name(c);
			}
			if (!take(c, '{')) {
				parse_property(c, node, name);
				continue;
			}
			child = add(c, &node->children, name);
			child->label = label;
			child->path = bench_text(c->test, "%s/%s", node->path, name);
		}
		parse_body(c, child);
		check(c, take(c, '}') && take(c, ';'), "a node does not end");
	}
}

static void put(struct compiler *c, const void *data, size_t size)
{
	memcpy(c->out + c->len, data, size);
	c->len += size;
}

static void put_cell(struct compiler *c, u32 value)
{
	__be32 cell = cpu_to_be32(value);

	put(c, &cell, sizeof(cell));
}

static void begin_node(struct compiler *c, const char *name)
{
	put_cell(c, BEGIN_NODE);
	put(c, name, strlen(name) + 1);
	c->len = ALIGN(c->len, CELL);
}

/* Returns where the value begins. */
static size_t begin_property(struct compiler *c, const char *name)
{
	put_cell(c, PROPERTY);
	put_cell(c, 0);
	put_cell(c, c->names_len);
	c->names_len += sprintf(c->names + c->names_len, "%s", name) + 1;

	return c->len;
}

static void end_property(struct compiler *c, size_t start)
{
	((__be32 *)(c->out + start))[-2] = cpu_to_be32(c->len - start);
	c->len = ALIGN(c->len, CELL);
}

static u32 look_up(struct compiler *c, const char *label)
{
	struct device_node *np;
	u32 phandle;

	for (unsigned int i = 0; i < c->count; i++)
		if (c->items[i].label && !strcmp(c->items[i].label, label))
			return c->first_phandle + i;

	np = bench_find_part(label);
	check(c, np, "no node has this label");
	phandle = np->phandle;
	of_node_put(np);

	return phandle;
}

static u32 take_number(struct compiler *c, unsigned int base)
{
	u32 number = 0;

	check(c, !kstrtou32(take_name(c), base, &number), "a number is wrong");

	return number;
}

static void put_value(struct compiler *c)
{
	do {
		if (take(c, '<')) {
			while (!take(c, '>'))
				put_cell(c, take(c, '&') ? look_up(c, take_name(c)) :
					 take_number(c, 0));
		} else if (take(c, '[')) {
			while (!take(c, ']'))
				c->out[c->len++] = take_number(c, 16);
		} else {
			const char *end;

			check(c, take(c, '"') || take(c, '\''), "a value is missing");
			end = strchr(c->at, c->at[-1]);
			put(c, c->at, end - c->at);
			c->len++;
			c->at = end + 1;
		}
	} while (take(c, ','));
	check(c, take(c, ';'), "a value does not end");
}

static void put_node(struct compiler *c, const struct item *node)
{
	size_t start;

	begin_node(c, node->name);
	if (node->label) {
		start = begin_property(c, "phandle");
		put_cell(c, node - c->items);
		end_property(c, start);
	}
	for (const struct item *property = node->properties; property; property = property->next) {
		start = begin_property(c, property->name);
		c->at = property->value;
		if (c->at)
			put_value(c);
		end_property(c, start);
	}
	for (const struct item *child = node->children; child; child = child->next)
		put_node(c, child);
	put_cell(c, END_NODE);
}

static void put_tree(struct compiler *c)
{
	size_t first = (HEADER_CELLS + RESERVED_CELLS) * CELL, start;
	__be32 *header = (__be32 *)c->out;

	c->len = first;
	begin_node(c, "");
	for (const struct item *fragment = c->fragments; fragment; fragment = fragment->next) {
		begin_node(c, bench_text(c->test, "fragment@%td", fragment - c->items));
		start = begin_property(c, "target-path");
		put(c, fragment->target, strlen(fragment->target) + 1);
		end_property(c, start);
		put_node(c, fragment);
		put_cell(c, END_NODE);
	}
	put_cell(c, END_NODE);
	put_cell(c, END_OF_TREE);

	header[MAGIC] = cpu_to_be32(OF_DT_HEADER);
	header[VERSION] = cpu_to_be32(FORMAT_VERSION);
	header[OLDEST_READER] = cpu_to_be32(FORMAT_VERSION - 1);
	header[RESERVED_AT] = cpu_to_be32(HEADER_CELLS * CELL);
	header[TREE_AT] = cpu_to_be32(first);
	header[TREE_SIZE] = cpu_to_be32(c->len - first);
	header[NAMES_AT] = cpu_to_be32(c->len);
	header[NAMES_SIZE] = cpu_to_be32(c->names_len);
	put(c, c->names, c->names_len);
	header[TOTAL_SIZE] = cpu_to_be32(c->len);
}

void bench_overlay_apply(struct kunit *test, struct bench_overlay *overlay, const char *text)
{
	struct compiler c = { .test = test, .at = text, .first_phandle = 1 };
	size_t len = strlen(text), signs = 1;
	struct device_node *np = NULL;

	for (const char *at = text; *at; at++)
		signs += *at == ';' || *at == '{';
	c.items = bench_alloc(test, (signs + 1) * sizeof(*c.items));
	c.out = bench_alloc(test, GROWTH * len + SLACK);
	c.words = bench_alloc(test, 2 * len + SLACK);
	c.names = bench_alloc(test, 2 * len + SLACK);
	while ((np = of_find_all_nodes(np)))
		c.first_phandle = max(c.first_phandle, np->phandle + 1);

	parse_body(&c, add_fragment(&c, "/"));
	check(&c, !*c.at, "a brace is left over");
	put_tree(&c);
	KUNIT_ASSERT_EQ(test, board_overlay_apply(c.out, c.len, &overlay->id), 0);

	for (const struct item *item = c.items; item < c.items + c.count; item++) {
		if (!find(item->properties, "compatible"))
			continue;

		KUNIT_ASSERT_LT(test, overlay->count, BENCH_MAX_NODES);
		np = of_find_node_by_path(item->path);
		KUNIT_ASSERT_NOT_NULL(test, np);
		overlay->nodes[overlay->count++].np = np;
	}
}

int bench_overlay_remove(struct bench_overlay *overlay)
{
	int ret;

	for (unsigned int i = 0; i < overlay->count; i++) {
		put_device(overlay->nodes[i].dev);
		of_node_put(overlay->nodes[i].np);
	}
	ret = of_overlay_remove(&overlay->id);
	memset(overlay, 0, sizeof(*overlay));

	return ret;
}
