"""Training in bfloat16, on the processors where that is quicker."""

import torch


def has_bfloat16() -> bool:
    """Where the processor lacks it, it is many times slower than float32."""
    return torch.cpu._is_avx512_bf16_supported() or torch.cpu._is_amx_tile_supported()


def quickest_precision(device: str = "cpu") -> torch.autocast:
    return torch.autocast(device, torch.bfloat16, device != "cpu" or has_bfloat16())
