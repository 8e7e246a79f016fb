import numpy as np
import pytest

from xtrace.training.recognizers.adam import Adam


def test_it_takes_the_steps_of_torch_s_adamw():
    torch = pytest.importorskip("torch")
    rng = np.random.default_rng(0)
    ours = rng.normal(size=(3, 4)).astype(np.float32)
    theirs = torch.tensor(ours, requires_grad=True)
    adam = Adam([ours], weight_decay=0.05)
    peer = torch.optim.AdamW([theirs], lr=0.01, betas=(0.9, 0.99), weight_decay=0.05)
    for gradient in rng.normal(size=(20, 3, 4)).astype(np.float32):
        adam.step([gradient], 0.01)
        theirs.grad = torch.tensor(gradient)
        peer.step()
    np.testing.assert_allclose(ours, theirs.detach().numpy(), atol=1e-5)
