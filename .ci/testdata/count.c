// A plugin for qemu-user that counts the instructions executed in each function.
// At exit it prints "COUNT SYMBOL" for every block of code to QEMU's log.
// Debian ships no header for plugins, so the few calls are declared here.
#include <inttypes.h>
#include <stdio.h>
#include <stdlib.h>

typedef uint64_t plugin;
struct tb;
struct insn;
size_t qemu_plugin_tb_n_insns(const struct tb *);
struct insn *qemu_plugin_tb_get_insn(const struct tb *, size_t);
const char *qemu_plugin_insn_symbol(const struct insn *);
void qemu_plugin_register_vcpu_tb_trans_cb(plugin, void (*)(plugin, struct tb *));
void qemu_plugin_register_vcpu_tb_exec_cb(struct tb *, void (*)(unsigned, void *), int flags, void *);
void qemu_plugin_register_atexit_cb(plugin, void (*)(plugin, void *), void *);
void qemu_plugin_outs(const char *);

int qemu_plugin_version = PLUGIN_VERSION;

// QEMU translates one block at a time, so the list needs no lock.
static struct block {
	const char *symbol;
	uint64_t instructions, runs;
	struct block *next;
} *blocks;

static void executed(unsigned cpu, void *block) {
	__atomic_fetch_add(&((struct block *)block)->runs, 1, __ATOMIC_RELAXED);
}

static void translated(plugin id, struct tb *tb) {
	struct block *b = malloc(sizeof *b);
	*b = (struct block){qemu_plugin_insn_symbol(qemu_plugin_tb_get_insn(tb, 0)), qemu_plugin_tb_n_insns(tb), 0, blocks};
	blocks = b;
	qemu_plugin_register_vcpu_tb_exec_cb(tb, executed, 0, b);
}

static void report(plugin id, void *unused) {
	for (struct block *b = blocks; b; b = b->next) {
		char line[256];
		snprintf(line, sizeof line, "%" PRIu64 " %.200s\n", b->instructions * b->runs, b->symbol ? b->symbol : "?");
		qemu_plugin_outs(line);
	}
}

int qemu_plugin_install(plugin id, const void *info, int argc, char **argv) {
	qemu_plugin_register_vcpu_tb_trans_cb(id, translated);
	qemu_plugin_register_atexit_cb(id, report, NULL);
	return 0;
}
