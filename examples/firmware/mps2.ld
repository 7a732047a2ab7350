/* A modest microcontroller's share of the MPS2's memory. There is no heap. */
MEMORY {
    FLASH (rx) : ORIGIN = 0x00000000, LENGTH = 512K
    RAM (rw)   : ORIGIN = 0x20000000, LENGTH = 256K
}

ENTRY(reset)
systick = 0xE000E010;
coprocessor_access = 0xE000ED88;

SECTIONS {
    .text : { KEEP(*(.vectors)) *(.text*) *(.rodata*) } > FLASH
    .init_array : { init_array_start = .; KEEP(*(SORT(.init_array*))) init_array_end = .; } > FLASH
    .ARM.exidx : { *(.ARM.exidx*) } > FLASH

    /* The stack comes first, so that an overflow runs off the RAM and not into the data. */
    .stack (NOLOAD) : {
        stack_bottom = .;
        . += DEFINED(stack_size) ? stack_size : 4K;
        stack_top = .;
    } > RAM
    .data : { data_start = .; *(.data*) data_end = .; } > RAM AT > FLASH
    .bss (NOLOAD) : { bss_start = .; *(.bss*) *(COMMON) bss_end = .; } > RAM
    data_in_flash = LOADADDR(.data);
}
