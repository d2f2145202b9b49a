/* Lets a program with newlib's own start-up code boot on qemu's mps2-an386. */

void _start(void);

__attribute__((section(".vectors"))) const struct {
    unsigned long stack;
    void (*reset)(void);
} vectors = {0x20400000, _start};
