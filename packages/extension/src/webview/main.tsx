// The entry of the explorer's webview. It draws what the server sends, and decides nothing about a protocol.
import { render } from 'preact';
import { App } from './app';
import './styles/base.css';
import './styles/diagram.css';
import './styles/lanes.css';
import './styles/outcomes.css';
import './styles/tree.css';
import './styles/play.css';
import './styles/network.css';
import './styles/visibility.css';

// The page shows this message if the script cannot run.
document.getElementById('damaged')?.remove();
render(<App />, document.body.appendChild(document.createElement('main')));
