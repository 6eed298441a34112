// SPDX-License-Identifier: GPL-2.0-only
/* What a user of the drivers has: sysfs, through a mount of the bench's own, LEDs and GPIOs. */

#include <linux/fs.h>
#include <linux/gpio/machine.h>
#include <linux/mount.h>
#include <linux/slab.h>

#include "private.h"

#define PATH_LEN	192

struct names {
	char *text;
	size_t len, size;
};

static struct vfsmount *sysfs;

int bench_sysfs_init(void)
{
	struct file_system_type *type = get_fs_type("sysfs");
	struct vfsmount *mount;

	if (!type)
		return -ENODEV;

	mount = sysfs ?: kern_mount(type);
	if (IS_ERR(mount))
		return PTR_ERR(mount);

	sysfs = mount;
	return 0;
}

void bench_sysfs_exit(void)
{
	kern_unmount(sysfs);
}

static struct file *bench_open(struct kunit *test, const char *owner, const char *name, int flags)
{
	char path[PATH_LEN];
	char *device = NULL;

	bench_for_each_node(node)
		if (node->chip && node->dev && !strcmp(node->chip->name, owner))
			device = kobject_get_path(&node->dev->kobj, GFP_KERNEL);

	snprintf(path, sizeof(path), "%s%s/%s", device || *owner == '/' ? "" : "/class/leds/",
		 device ?: owner, name);
	kfree(device);

	return file_open_root_mnt(sysfs, path, flags, 0);
}

ssize_t bench_write_bytes(struct kunit *test, const char *owner, const char *name,
			  const void *data, size_t size, loff_t offset)
{
	struct file *file = bench_open(test, owner, name, O_WRONLY);
	ssize_t ret;

	if (IS_ERR(file))
		return PTR_ERR(file);

	ret = kernel_write(file, data, size, &offset);
	filp_close(file, NULL);

	return ret;
}
EXPORT_SYMBOL_GPL(bench_write_bytes);

ssize_t bench_read_bytes(struct kunit *test, const char *owner, const char *name, void *data,
			 size_t size, loff_t offset)
{
	struct file *file = bench_open(test, owner, name, O_RDONLY);
	ssize_t ret;

	if (IS_ERR(file))
		return PTR_ERR(file);

	ret = kernel_read(file, data, size, &offset);
	filp_close(file, NULL);

	return ret;
}
EXPORT_SYMBOL_GPL(bench_read_bytes);

static int bench_write_text(struct kunit *test, const char *owner, const char *name,
			    const char *text)
{
	return min_t(ssize_t, bench_write_bytes(test, owner, name, text, strlen(text), 0), 0);
}

int bench_write(struct kunit *test, const char *owner, const char *name, const char *fmt, ...)
{
	va_list args;
	char *text;
	int ret;

	va_start(args, fmt);
	text = kvasprintf(GFP_KERNEL, fmt, args);
	va_end(args);
	ret = text ? bench_write_text(test, owner, name, text) : -ENOMEM;
	kfree(text);

	return ret;
}
EXPORT_SYMBOL_GPL(bench_write);

void bench_put(struct kunit *test, const char *owner, const char *name, const char *fmt, ...)
{
	va_list args;
	char *text;

	va_start(args, fmt);
	text = bench_vtext(test, fmt, args);
	va_end(args);
	KUNIT_ASSERT_EQ_MSG(test, bench_write_text(test, owner, name, text), 0,
			    "cannot write %s to %s of %s", text, name, owner);
	bench_settle(test);
}
EXPORT_SYMBOL_GPL(bench_put);

const char *bench_read(struct kunit *test, const char *owner, const char *name)
{
	char *text = bench_alloc(test, PAGE_SIZE);
	ssize_t len = bench_read_bytes(test, owner, name, text, PAGE_SIZE - 1, 0);

	KUNIT_ASSERT_GE_MSG(test, len, 0, "cannot read %s of %s", name, owner);
	if (len && text[len - 1] == '\n')
		text[len - 1] = '\0';

	return text;
}
EXPORT_SYMBOL_GPL(bench_read);

long bench_read_number(struct kunit *test, const char *owner, const char *name)
{
	const char *text = bench_read(test, owner, name);
	long number = 0;

	KUNIT_ASSERT_EQ_MSG(test, kstrtol(text, 0, &number), 0, "%s of %s is %s", name, owner,
			    text);

	return number;
}
EXPORT_SYMBOL_GPL(bench_read_number);

void bench_autoprobe(struct kunit *test, bool on)
{
	static const char * const buses[] = { "/bus/platform", "/bus/i2c", "/bus/spi" };

	for (unsigned int i = 0; i < ARRAY_SIZE(buses); i++)
		KUNIT_EXPECT_EQ(test, bench_write_text(test, buses[i], "drivers_autoprobe",
						       on ? "1" : "0"), 0);
}

static bool bench_is_led(struct device *dev)
{
	return dev->class && !strcmp(dev->class->name, "leds");
}

static int bench_add_name(struct device *dev, void *data)
{
	struct names *names = data;

	if (bench_is_led(dev))
		names->len += snprintf(names->text ? names->text + names->len : NULL,
				       names->text ? names->size - names->len : 0, "%s%s",
				       names->len ? " " : "", dev_name(dev));

	return 0;
}

const char *bench_leds(struct bench_chip *chip)
{
	struct names names = { };

	device_for_each_child(chip->dev, &names, bench_add_name);
	names = (struct names) { bench_alloc(chip->test, names.len + 1), 0, names.len + 1 };
	device_for_each_child(chip->dev, &names, bench_add_name);

	return names.text;
}
EXPORT_SYMBOL_GPL(bench_leds);

struct led_classdev *bench_led(struct kunit *test, const char *led)
{
	bench_for_each_node(node) {
		struct device *dev = node->dev ? device_find_child_by_name(node->dev, led) : NULL;

		put_device(dev);
		if (dev && bench_is_led(dev))
			return dev_get_drvdata(dev);
	}

	KUNIT_ASSERT_TRUE_MSG(test, false, "there is no LED %s", led);
	return NULL;
}
EXPORT_SYMBOL_GPL(bench_led);

void bench_set(struct kunit *test, const char *led, unsigned int brightness)
{
	bench_put(test, led, "brightness", "%u", brightness);
}
EXPORT_SYMBOL_GPL(bench_set);

void bench_trigger(struct kunit *test, const char *led, const char *trigger)
{
	bench_put(test, led, "trigger", "%s", trigger);
}
EXPORT_SYMBOL_GPL(bench_trigger);

void bench_blink(struct kunit *test, const char *led, unsigned long on_ms, unsigned long off_ms)
{
	KUNIT_ASSERT_EQ(test, bench_write(test, led, "trigger", "timer"), 0);
	KUNIT_ASSERT_EQ(test, bench_write(test, led, "delay_on", "%lu", on_ms), 0);
	bench_put(test, led, "delay_off", "%lu", off_ms);
}
EXPORT_SYMBOL_GPL(bench_blink);

static void bench_free_line(void *line)
{
	gpiod_put(line);
}

struct gpio_desc *bench_gpio(struct kunit *test, const char *owner, unsigned int offset,
			     enum gpiod_flags flags)
{
	struct gpiod_lookup_table *lookup = bench_alloc(test, struct_size(lookup, table, 2));
	struct gpio_desc *line;

	bench_for_each_node(node)
		if (node->chip && node->dev && !strcmp(node->chip->name, owner))
			owner = dev_name(node->dev);

	lookup->table[0] = GPIO_LOOKUP(owner, offset, "bench", GPIO_ACTIVE_HIGH);
	gpiod_add_lookup_table(lookup);
	line = gpiod_get(NULL, "bench", flags);
	gpiod_remove_lookup_table(lookup);
	if (!IS_ERR(line))
		bench_at_clear(test, bench_free_line, line);

	return line;
}
EXPORT_SYMBOL_GPL(bench_gpio);

void bench_gpio_put(struct kunit *test, struct gpio_desc *line)
{
	bench_undo_now(line);
}
EXPORT_SYMBOL_GPL(bench_gpio_put);
