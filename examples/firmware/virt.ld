/* A microcontroller's flash and RAM, both in the DRAM of QEMU's RISC-V `virt`. There is no heap. */
MEMORY {
    FLASH (rx) : ORIGIN = 0x80000000, LENGTH = 512K
    RAM (rw)   : ORIGIN = 0x80100000, LENGTH = 256K
}

ENTRY(entry)

SECTIONS {
    .text : { KEEP(*(.entry)) *(.text*) *(.rodata*) *(.srodata*) } > FLASH

    /* The stack comes first, so that an overflow runs away from the data. */
    .stack (NOLOAD) : { stack_bottom = .; . += 4K; stack_top = .; } > RAM
    .data : { data_start = .; *(.data*) *(.sdata*) data_end = .; } > RAM AT > FLASH
    .bss (NOLOAD) : { bss_start = .; *(.sbss*) *(.bss*) *(COMMON) bss_end = .; } > RAM
    data_in_flash = LOADADDR(.data);
}
