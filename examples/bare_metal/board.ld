/* A small Cortex-M4. The stack comes first, so that an overflow is a fault. */

MEMORY {
    FLASH (rx) : ORIGIN = 0x00000000, LENGTH = DEFINED(flash_size) ? flash_size : 64K
    RAM (rw) : ORIGIN = 0x20000000, LENGTH = DEFINED(ram_size) ? ram_size : 16K
}

SECTIONS {
    .text : { KEEP(*(.vectors)) *(.text*) *(.rodata*) . = ALIGN(4); } > FLASH
    /DISCARD/ : { *(.ARM.exidx*) *(.ARM.extab*) }

    .stack (NOLOAD) : { stack_bottom = .; . += DEFINED(stack_size) ? stack_size : 2304; stack_top = .; } > RAM
    .data : { data_start = .; *(.data*) data_end = .; } > RAM AT > FLASH
    .bss (NOLOAD) : { *(.bss*) *(COMMON) . = ALIGN(8); bss_end = .; } > RAM

    data_in_flash = LOADADDR(.data);
    heap_start = bss_end;
    heap_end = ORIGIN(RAM) + LENGTH(RAM);
}
